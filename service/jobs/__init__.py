"""Background work: schedules, queues and the delivery of events."""
