"""What release 1.0.0 offered under names that are gone. No other code imports this package.

`inventory.former_names` loads it when such a name is asked for. `table` says where each name leads. What has
no successor is built here on the timeline, and decides nothing by itself.
"""
