"""English forms whose lemmas no suffix rule gives. In each list, a lemma stands before its forms."""

from __future__ import annotations

_PAST = """
    arise arose arisen, awake awoke awoken, bear bore born borne, beat beaten, become became, begin began begun,
    behold beheld, bend bent, bind bound, bite bit bitten, bleed bled, blow blew blown, break broke broken,
    breed bred, bring brought, build built, burn burnt, buy bought, catch caught, choose chose chosen, cling clung,
    come came, creep crept, deal dealt, dig dug, dive dove, do did done, draw drew drawn, dream dreamt,
    drink drank drunk, drive drove driven, dwell dwelt, eat ate eaten, fall fell fallen, feed fed, feel felt,
    fight fought, find found, flee fled, fling flung, fly flew flown, forbid forbade forbidden,
    forget forgot forgotten, forgive forgave forgiven, forsake forsook forsaken, freeze froze frozen,
    get got gotten, give gave given, go went gone, grind ground, grow grew grown, hang hung, have had 'd,
    hear heard, hew hewn, hide hid hidden, hold held, keep kept, kneel knelt, know knew known, lay laid, lead led,
    lean leant, leap leapt, learn learnt, leave left, lend lent, lie lay lain, light lit, lose lost, make made,
    mean meant, meet met, mow mown, panic panicked, mimic mimicked, pay paid, plead pled, prove proven,
    ride rode ridden, ring rang rung, rise rose risen, run ran, say said, see saw seen, seek sought, sell sold,
    send sent, sew sewn, shake shook shaken, shine shone, shoot shot, show shown, shrink shrank shrunk,
    sing sang sung, sink sank sunk, sit sat, slay slew slain, sleep slept, slide slid, sling slung, smell smelt,
    smite smote smitten, sneak snuck, sow sown, speak spoke spoken, speed sped, spell spelt, spend spent,
    spill spilt, spin spun, spit spat, spoil spoilt, spring sprang sprung, stand stood, steal stole stolen,
    stick stuck, sting stung, stink stank stunk, strew strewn, stride strode, strike struck stricken,
    string strung, strive strove striven, swear swore sworn, sweep swept, swell swollen, swim swam swum,
    swing swung, take took taken, teach taught, tear tore torn, tell told, think thought, throw threw thrown,
    tread trod trodden, wake woke woken, wear wore worn, weave wove woven, weep wept, win won, wind wound,
    wring wrung, write wrote written, shed shed, embed embedded, bias biased, focus focused
"""
_PREFIXES = ("", "fore", "mis", "out", "over", "re", "un", "under", "up", "with")
_PLURALS = """
    child children, grandchild grandchildren, man men, foot feet, tooth teeth, goose geese, mouse mice, louse lice,
    ox oxen, calf calves, elf elves, half halves, hoof hooves, knife knives, leaf leaves, life lives, loaf loaves,
    scarf scarves, self selves, shelf shelves, thief thieves, wife wives, housewife housewives, wolf wolves,
    dwarf dwarves, alumnus alumni, alumna alumnae, amoeba amoebae, schema schemata, colloquium colloquia,
    cactus cacti, fungus fungi, locus loci, nucleus nuclei, radius radii,
    stimulus stimuli, bacterium bacteria, curriculum curricula, medium media, memorandum memoranda,
    millennium millennia, stratum strata, criterion criteria, phenomenon phenomena, corpus corpora, genus genera,
    alga algae, antenna antennae, formula formulae, larva larvae, appendix appendices, index indices,
    matrix matrices, vertex vertices, axis axes, crisis crises, oasis oases, bus buses, gas gases, lens lenses,
    bonus bonuses, campus campuses, virus viruses, status statuses, quiz quizzes, menu menus, guru gurus,
    taxi taxis, cookie cookies, movie movies, calorie calories, zombie zombies, canoe canoes, niche niches,
    series series, species species, news news, means means, clothes clothes, politics politics,
    economics economics, physics physics, mathematics mathematics, ethics ethics, headquarters headquarters
"""
_BY_TAG = {
    "NNS": _PLURALS,
    "VB": """be am is are was were been being 'm 're 's ai m re s, have has 've ve having, do does doing,
        go goes going gon, want wan, die dying, lie lying, underlie underlying, tie tying, untie untying untied,
        vie vying, use using, age aging,
        owe owing owed, eye eyeing eyed, dye dyed, panic panicking, mimic mimicking, focus focuses focusing""",
    "JJ": "good better best, bad worse worst, far farther farthest further furthest, old elder eldest",
    "RBR": "well better, badly worse, far farther further",
    "RBS": "well best, badly worst, far farthest furthest",
    "RB": "not n't nt",
    "MD": "will 'll ll wo, would 'd d, can ca, shall sha",
    "DT": "a an",
    "PRP": "I i, us 's, them 'em",
    "TO": "to na ta",
}


def _forms(text: str) -> list[tuple[str, str]]:
    return [(form, lemma) for lemma, *forms in map(str.split, text.split(",")) for form in forms]


IRREGULAR = {
    (prefix + form, tag): prefix + lemma
    for form, lemma in _forms(_PAST)
    for prefix in _PREFIXES
    for tag in ("VBD", "VBN")
    if prefix + form != "relent"
} | {(form, tag): lemma for tag, text in _BY_TAG.items() for form, lemma in _forms(text)}
"""By the form and its tag. `VB` stands for any verb, `JJ` for a compared adjective and `RB` for any adverb."""
