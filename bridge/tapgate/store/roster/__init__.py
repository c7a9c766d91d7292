"""The roster: `access.db`, which holds people, groups, door state and attendance."""
