"""The probe: a child process that reports raw facts about modules, and decides nothing."""
