"""`arcloom check`: what is wrong or doubtful in a grammar."""
