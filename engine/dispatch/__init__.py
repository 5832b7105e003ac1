"""Battery schedules and the simulator that runs them."""
