"""Work that nobody waits for: schedules, queues and deliveries."""
