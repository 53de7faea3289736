def conllu(*sentences):
    """Each sentence is words like `dog/N/2/obj`."""
    blocks = []
    for sentence in sentences:
        words = (each.split("/") for each in sentence.split())
        lines = (
            f"{number}\t{form}\t_\t_\t{tag}\t_\t{head}\t{relation}\t_\t_\n"
            for number, (form, tag, head, relation) in enumerate(words, 1)
        )
        blocks.append("".join(lines) + "\n")
    return "".join(blocks)


def arcs(words):
    return " ".join(f"{each.form}/{each.head}/{each.relation}" for each in words)
