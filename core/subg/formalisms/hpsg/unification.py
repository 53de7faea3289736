"""The path by which the console imports `satisfy`."""

from subg.formalisms.hpsg.structures import satisfy as satisfy
