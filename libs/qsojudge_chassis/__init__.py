"""What every service needs: settings, database, bus, outbox, jobs, errors and health."""
