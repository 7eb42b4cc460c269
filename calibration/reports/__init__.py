"""The auditor's questions, answered from the timelines."""
