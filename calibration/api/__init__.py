"""The lab's part of the API."""
