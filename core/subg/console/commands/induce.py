"""`subg induce`."""

import click

command = click.Group("induce")
