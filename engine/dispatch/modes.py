"""What a battery is told to do in one slot of a schedule. Saved projects hold these numbers."""

IDLE = 0  # store surplus PV; discharge only to hold the import limit
CHARGE = 1  # also charge from the grid, up to the level
DISCHARGE = 2  # also serve the load, down to the level
SELL = 3  # as DISCHARGE, but surplus PV is exported before it is stored, and the battery exports if it may
HOLD = 4  # both CHARGE and DISCHARGE, towards the one level, as some inverters have it
