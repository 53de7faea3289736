"""`subg experiment`."""

import click

command = click.Group("experiment")
