"""The probe: imports a module and reports raw facts about it."""
