"""From what a technician enters to a judged record. Nothing here writes."""
