"""The length of a day of 24 hours, in the units that limits and times of day use."""

MINUTES_PER_DAY = 24 * 60
SECONDS_PER_DAY = MINUTES_PER_DAY * 60
