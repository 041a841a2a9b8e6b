"""PTX, the Pattern Exchange format of panel saws: a job as a scenario, and its patterns as a plan."""
