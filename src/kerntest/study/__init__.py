"""The experiments behind the papers' figures. docs/architecture.md follows one from end to end.

- planning/ turns the config into files and jobs, which workflow/scripts/ run.
- report/ judges claims, and writes the report.
- papers/ has a folder per paper, for what belongs to it alone.
- The other folders hold the plug-ins that papers share: see plugins.py.
"""
