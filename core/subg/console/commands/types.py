"""`subg types`."""

import click

command = click.Group("types")
