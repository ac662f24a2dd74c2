from .cli.main import script

raise SystemExit(script())
