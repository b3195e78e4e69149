"""The part of judging that needs one log only. The receipt's claimed score uses it as the services do."""
