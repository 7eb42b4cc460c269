"""The lab's pages. Views only adapt: the rules are in the functions that they call."""
