"""The schemata of random grammars, in a family for each part of the notation.

`@name` stands for one of `WORDINGS[name]`, and `@name1` for the same one each time within a line.
Commas separate alternatives.
"""

from typing import NamedTuple


def options(text):
    return [each.strip() for each in text.split(",")]


WORDINGS = {
    name: options(text)
    for name, text in {
        "f": "NUM, CASE, K, K",
        "d": "CASE, K",
        "v": "a, a, b",
        "i": "a_, a_, b_",
        "g": "SUBJ, SUBJ, OBJ",
        "near": "@f, @f, @f, AGR @f",
        "arg": "@near, SUBJ @f, @g @near",
        "clause": "COMP, XCOMP",
        "deep": "@clause @arg, @clause @clause @arg, @clause @g AGR @f, @g @near, OBJ AGR @f",
        "finite": "{SUBJ|OBJ} @f, (SUBJ) @f, {CASE|K}, {K|NUM}, (AGR) {CASE|K}, {K|K|AGR K}, (AGR) (AGR) K,"
        " [{CASE|K|NUM} - @f], (@clause) SUBJ {K|NUM}",
        "body": "{COMP|XCOMP}*, {COMP|XCOMP}*, {COMP|XCOMP}* (ADJUNCT $), {COMP|XCOMP|ADJUNCT $}*",
        "gap": "@body {SUBJ|OBJ}, @body {SUBJ|OBJ}, @body OBJ, {COMP|XCOMP}* {OBJ|SUBJ|COMP},"
        " ({COMP|XCOMP}+) {OBJ|SUBJ|ADJUNCT $ OBJ}, {COMP|XCOMP|ADJUNCT|$}* {SUBJ|OBJ}",
        "down": "{COMP|XCOMP}*, {COMP|XCOMP}* @g, {COMP|XCOMP}+, {SUBJ|OBJ|AGR}*, {SUBJ|OBJ}+, ADJUNCT $,"
        " @g $, {ADJUNCT|$}*, {COMP|XCOMP|OBJ}* ADJUNCT $, AGR* AGR, {AGR* SUBJ|AGR (AGR)}, {OBJ|ADJUNCT $}*",
        "wild": "?, ?, ? ?, ?*, [? - SUBJ], [? - {PRED|@f}], [?* - ?* SUBJ], [{COMP|XCOMP|OBJ}* - @clause],"
        " [? - PRED]+, {?|SUBJ}, [?+ - ? ?] (AGR), ADJUNCT $ ?",
        "up": "@g, {SUBJ|OBJ}, {SUBJ|OBJ}, {COMP|XCOMP}* {SUBJ|OBJ}, {SUBJ|OBJ|ADJUNCT|$}+, {SUBJ|OBJ} $*,"
        " {COMP|XCOMP|SUBJ|OBJ|ADJUNCT}+, {COMP|XCOMP|SUBJ|OBJ|ADJUNCT|$}*, (ADJUNCT $) {OBJ|SUBJ}, $, TOPIC",
        "wildup": "?, ?+, [? - SUBJ], [?+ - ?* OBJ], [? - COMP]* {SUBJ|OBJ}",
        "test": "(-> @f)~=@v, ~(-> @f), (-> @f)=c @v, ~(<- @f), (<- @f)~=@v, (-> SUBJ @f)~=@v, ~(-> OBJ),"
        " (-> @f1)~=(<- @f1), ~(TOPIC ->)",
        "off": "@test, @test, (-> @f)=@v, (<- @f)=@v, (-> SLASH)=a, (-> @f1)=(<- @f1), { (-> K)=a | (<- K)=b }",
        "check": "(^ @arg)=c @v, (^ @arg)~=@v, (^ @arg), ~(^ @arg), (^ @f) $c {a b}, (^ @arg) ~$ {b c}",
        "frame": "(^ PRED)='v<(^ SUBJ) (^ OBJ)>', (^ PRED)='v<(^ SUBJ) (^ OBJ)>',"
        " { (^ PRED)='v<(^ SUBJ)>' | (^ PRED)='v<(^ SUBJ) (^ OBJ)>' }",
        "double": "(^ SUBJ)=!, (^ SUBJ)=!, { (^ SUBJ)=! | (^ OBJ)=! }, { (^ SUBJ)=! | (^ @clause)=! },"
        " (^ (@clause) @g)=!",
        "equals": "=c, ~=",
        "not": ", ~",
    }.items()
}


class Family(NamedTuple):
    constructions: str
    """Those after the semicolon are each used half of the time."""
    schemata: dict
    """For some sites, what may stand there."""


FAMILIES = {
    "basic": Family(
        "oddments; complement",
        {
            "noun modifier conjunction": "(^ @near)=@v, (^ @near)=@v, { (^ @f1)=a | (^ @f1)=b },"
            " { (^ @f)=@v | (^ @f)=@v (^ @near)=@v | }, (^ @f) $ {a b}, (^ @f)~=@v",
            "verb": "(^ @arg)=@v, (^ @arg)=@v, { (^ @arg)=@v | (^ @arg)=@v | @check }, (^ @arg)=(^ @arg), @check,"
            " { (^ SUBJ @f1)=a (^ @f)=@v | (^ SUBJ @f1)=b { (^ @f)=@v | @check } }",
            "argument head adjunct complement": "(! @f)=@v, (^ @f1)=(! @f1), (! @f)~=@v, (^ @f) @equals (! @f),"
            " { (! @f)=@v | (^ @f)=@v }",
        },
    ),
    "marks": Family(
        "oddments; preposition",
        {
            "noun verb modifier adjunct argument": "Bad $ o::*, Good $ o::*, Idle $ o::*,"
            " { Bad $ o::* (^ @f)=@v | (^ @f)=@v }, { Good $ o::* (^ @f)=c @v | Idle $ o::* | }"
        },
    ),
    "bare": Family("bare", {"modifier": "{ (^ @f)=@v | }, (^ @f)=@v, (^ K)=a_"}),
    "values": Family(
        "; oddments doubling control",
        {
            "noun modifier conjunction": "(^ @f)=@i, (^ AGR)=@v, (^ AGR)=(^ @f), @v $ (^ SET), (^ K)=(^ CASE),"
            " (^ AGR)='f', (%x K)=@v, (^ AGR)=%x (%x @f)=@v, @v $c (^ SET), %x=(^ SET $) (^ @f)=%x, (^ PRED FN)=c n",
            "verb": "(^ @g @f)=@i, @v $ (^ SUBJ SET) a $ (^ SUBJ SET),"
            " (^ @f) $ (^ SUBJ SET) (^ K)=a (^ CASE)=@v (^ NUM)=a,"
            " (^ @g PRED FN) @equals n, (^ PRED ARG1 @f)=@v, (^ PRED ARG2), (^ K)=(^ SUBJ PRED FN), @v ~$ (^ SUBJ SET),"
            " (^ SUBJ AGR)=(^ AGR), %x=(^ @g) (%x @f)=(^ @f), (^ COPY)=(^ SUBJ PRED), @not(^ SUBJ AGR)",
            "argument head": "(^ SET $)=!, (! @f)=@i, (^ AGR)=(! AGR), ! $ (^ SET), (^ SET)=(! SET)",
        },
    ),
    "projections": Family(
        "; complement control preposition",
        {
            "noun modifier conjunction": "(s::^ @f)=@v, (s::(^ PRED) @f)=@v, s::^=@v, (s::^ @f1)=(^ @f1), @not(s::^ K)",
            "verb": "(s::^ THEME)=s::(^ @g), (s::(^ @g) @f)=@v, (s::(^ @g PRED) @f)=@v, @not s::(^ SUBJ),"
            " (s::(^ SUBJ PRED) @f) @equals @v, (s::(^ @f) K)=a, (s::^ K)=(s::^ CASE), (t::s::^ K)=@v",
            "argument adjunct complement conjunct": "s::^=s::!, s::! $ (s::^ SET), (s::! @f)=@v",
        },
    ),
    "frames": Family(
        "oblique; oddments control",
        {
            "noun verb": "(^ MOD K)=@v, (^ FOCUS PRED)='f', (^ FOCUS)=(^ AGR), (^ @g K)=@v, (^ OBL)=(^ AGR)",
            "verb": "(^ FOCUS)=(^ @g), (^ OBL K)=@v, (^ OBL PRED)='at', (^ SUBJ) $ (^ MOD), (^ MOD)=(^ ADJUNCT)",
            "adjunct argument": "! $ (^ MOD), (^ FOCUS)=!, (! PRED)='f<(! OBJ)>' (! OBJ)=^",
        },
    ),
    "pro": Family(
        "omission; complement control preposition topic",
        {
            "verb modifier": "{ (^ OBJ PRED)='pro' }, { (^ OBJ PRED)='pro' }, { (^ SUBJ PRED)='pro' (^ SUBJ @f)=@v },"
            " { (^ OBJ PRED)='pro' } { (^ SUBJ PRED)='pro' }",
            "embedder": "{ (^ @clause @g PRED)='pro' }",
        },
    ),
    "deep": Family(
        "complement control; doubling",
        {
            "embedder": "(^ @deep)=@v, (^ @deep) @equals @v, @not(^ @deep), (^ @deep)=(^ @arg), (^ @deep)=(^ @deep)",
            "complement argument": "(! @deep)=@v, (! @arg)=(^ @arg), (! @deep) @equals (^ @arg), (^ AGR)=(! @g AGR)",
        },
    ),
    "doubling": Family(
        "doubling; complement control preposition",
        {"noun": "(^ AGR @f)=@v, (^ @f) @equals @v, (^ AGR AGR @f)=@v, @not(^ ADJUNCT), @not(^ AGR @f)"},
    ),
    "finite": Family(
        "; complement control oblique",
        {
            "verb": "(^ @finite)=@v, (^ @finite) @equals @v, @not(^ @finite), (^ @finite)=(^ @finite),"
            " (^ @finite) @equals (^ @finite)",
            "argument complement": "(^ @finite)=(! @f), (! {K|CASE|AGR K})=@v, ! $ (^ {SET|AGR SET})",
        },
    ),
    "coordination": Family(
        "coordination; control preposition",
        {
            "conjunction": "(^ @near)=@v, (^ AGR @f)=@v, (^ @f)=a_, (^ @near) @equals @v, @not(^ @near), (^ AGR)=%x,"
            " (^ AGR PRED)='f', a $ (^ SET), (^ AGR AGR)=%x (%x K)=@v",
            "verb": "(^ @g @near)=@v, (^ SUBJ @near) @equals @v, @not(^ SUBJ @f), (^ AGR)=(^ SUBJ AGR), (^ AGR @f)=@v",
            "noun": "(^ @near)=@v, { (^ @d)=a | (^ @d)=b }",
            "conjunct": "(^ NUM)=(! NUM), (! @f)=@v, (^ @d) @equals (! @d), (^ AGR @f)=(! @f)",
            "adjunct": "(^ ADJUNCT @f)=@v, ! $c (^ ADJUNCT), (^ AGR)=(! AGR)",
        },
    ),
    "joint": Family(
        "coordination; control topic",
        {
            "conjunction": "(^ K)=(^ CASE), (^ @near)=(^ @near), (^ AGR K)=(^ AGR CASE), (^ K) @equals (^ CASE),"
            " (^ {K|AGR K})=(^ CASE), (^ SUBJ @f)=(^ @f), (^ PRED) $ (^ SET), (^ K) << (^ CASE), (^ COPY)=(^ PRED),"
            " (^ AGR* K)=(^ CASE), (^ {K|CASE}) @equals (^ AGR K)",
            "verb": "(^ @g1 K)=(^ @g1 CASE), (^ SUBJ @near)=(^ SUBJ @near), (^ @g1 K) @equals (^ @g1 CASE),"
            " (^ SUBJ COPY)=(^ SUBJ PRED), (^ @g1 PRED) $ (^ @g1 SET), (^ SUBJ K) $c (^ SUBJ SET)",
            "noun": "(^ K)=@v (^ CASE)=@v, (^ @d)=@v, (^ K)=@v @v $ (^ SET)",
        },
    ),
    "gaps": Family(
        "topic complement; control preposition coordination",
        {
            "gap": "(^ @gap)=!, (^ TOPIC)=(^ @gap), { (^ @gap)=! | ! $ (^ {COMP|XCOMP}* ADJUNCT) }, %t=! (^ @gap)=%t"
        },
    ),
    "stranding": Family(
        "topic stranded preposition; coordination control",
        {
            "gap": "(^ {XCOMP|OBJ}* (ADJUNCT $) OBJ)=!, (^ {XCOMP|OBJ|ADJUNCT $}* {OBJ|SUBJ})=!,"
            " (^ {ADJUNCT|$|OBJ}+)=%t %t=!"
        },
    ),
    "relatives": Family(
        "relative; complement preposition",
        {
            "relative": "(! @gap)=^, (! TOPIC)=^ (! TOPIC)=(! @gap)",
            "noun verb": "(^ {ADJUNCT|$|SUBJ|OBJ}* @f)=@v, @not(^ {ADJUNCT $|SUBJ|OBJ}+ @f),"
            " (({SUBJ|OBJ|ADJUNCT}+ ^) @f)=@v,"
            " (^ @g ADJUNCT $ @g @f) @equals @v",
        },
    ),
    "searches": Family(
        "complement; control preposition coordination",
        {
            "verb embedder": "(^ @down @f)=@v, %x=(^ @down) (%x @f)=c @v, (^ @down @f)=(^ @f), (^ @down AGR K)=@v,"
            " %x=(^ @down) (^ LINK)=%x, (^ {COMP|XCOMP}* SET $)=(^ SUBJ), ((^ SUBJ) {AGR|$}* K)=@v",
            "argument complement": "(! @down @f)=(^ @f), ! $ (^ {COMP|XCOMP}* SET)",
        },
    ),
    "wildcards": Family(
        "; complement control preposition topic",
        {
            "verb embedder": "(^ @wild @f)=@v, %x=(^ @wild) (%x PRED), (^ @wild @f) @equals @v,"
            " @not(^ @wild @f), (^ ?)=@v",
            "noun": "((@wildup ^) @f)=@v, @not((@wildup ^) @f), (^ ?) @equals @v",
            "gap": "(^ [? - TOPIC]* {SUBJ|OBJ})=!, (^ [{COMP|XCOMP}* {SUBJ|OBJ} - COMP SUBJ])=!",
        },
    ),
    "offpath": Family(
        "topic complement; control",
        {
            "gap": "(^ {COMP: @off;|XCOMP}* {SUBJ|OBJ})=!, (^ {COMP|XCOMP}* {SUBJ: @off;|OBJ: @off;})=!,"
            " (^ {COMP: @off1;|XCOMP: @off1;}* (ADJUNCT $: @test;) {SUBJ|OBJ})=!, (^ ([COMP: @off;]+) {SUBJ|OBJ})=!",
            "verb embedder": "@not(^ [COMP: @test;]* SUBJ @f),"
            " (^ {COMP: @test;|XCOMP}* {SUBJ: @test;|OBJ} @f) @equals @v,"
            " (^ SUBJ: @off; @f)=@v",
            "noun": "(([COMP: @off;]* {SUBJ|OBJ: @off;} ^) @f)=@v, @not(COMP* SUBJ: @test; ^)",
        },
    ),
    "insideout": Family(
        "; complement control preposition coordination",
        {
            "noun": "((@up ^) @f)=@v, @not(@up ^), ((@up ^) @f) @equals @v, ((@up ^) @f1)=(^ @f1), ^ $ ((@up ^) SET),"
            " ((@up ^) {COMP|XCOMP}* @g @f)=@v, ((@up ^) @g) @equals ^",
            "modifier": "((ADJUNCT ^) @f)=@v, ((ADJUNCT $ ^) @f) @equals @v, @not(@g ADJUNCT ^), (($ ^) NUM)=@v,"
            " %h=(ADJUNCT ^) (^ HEAD)=(%h PRED)",
            "verb": "@not(@clause ^), ((@clause ^) @arg)=@v, (({COMP|XCOMP|$}* ^) @f)=@v",
        },
    ),
    "glue": Family(
        "complement; control preposition coordination",
        {
            "noun": "%c=({SUBJ|OBJ|ADJUNCT|$}+ ^) (%c K)=c a (s::^ SCOPE)=s::%c,"
            " %c=({COMP|XCOMP|SUBJ|OBJ|ADJUNCT}+ ^) (%c K)=c a (s::^ SCOPE)=s::%c,"
            " %c=(@up ^) (%c SUBJ) s::^ $ (s::%c STORE), %c=(@up ^) (s::^ SCOPE)=s::%c (s::%c @f)=@v",
            "verb": "(^ K)=a, (^ K)=a (s::^ THEME)=s::(^ SUBJ)",
        },
    ),
    "negation": Family(
        "; complement coordination preposition",
        {
            "noun": "(^ @near)=@v, ~[(^ @f)=@v (^ @f)], ~{ (^ @f)=@v | (^ AGR) }",
            "verb embedder conjunction": "~[@check @check], ~{ @check | @check }, ~~[(^ @arg)=@v], @not(^ @down @f),"
            " (^ @down @f) @equals @v, ~[(^ @arg)=@v ~[(^ @down @f)=@v]], (^ @arg) $c {a b}, (^ @down @f) ~$ {a c},"
            " (^ @down @f) @equals (^ @arg), ~[(^ @arg) $ {a b}], (^ SUBJ) ~$ (^ @down), ~~{ @check | @check }",
        },
    ),
    "computed": Family(
        "oblique; control coordination",
        {
            "oblique": "(! ROLE) $ {OBL OBJ} (^ (! ROLE))=!, (^ (! ROLE))=! { (! ROLE)=OBL }, %k $ {OBL OBJ} (^ %k)=!",
            "noun": "(^ ROLE)=OBL, (^ ROLE) $ {OBL OBJ}, (^ NAME)=@f (^ (^ NAME))=@v, (^ NAME) $ {K NUM}",
            "verb conjunction": "(^ (^ SUBJ NAME))=@v, @not(^ (^ SUBJ NAME)), %k=@g (^ %k @f) @equals @v,"
            " (^ SUBJ (^ SUBJ NAME)) @equals @v, %k=@f (^ %k)=(^ SUBJ %k), %k $ {K NUM} @not(^ SUBJ %k)",
        },
    ),
    "subsumption": Family(
        "auxiliary; control coordination preposition",
        {
            "auxiliary": "! << ^ (! SUBJ)=(^ SUBJ), ! << ^ (^ SUBJ) << (! SUBJ), ^ << ! ! << ^,"
            " (^ PRED)='t<(^ SUBJ) (^ XCOMP)>' (^ XCOMP)=! (^ SUBJ) << (! SUBJ)",
            "verb": "(^ SUBJ) << (^ COPY), (^ SUBJ AGR) << (^ AGR), (^ @f1) << (^ SUBJ @f1), (^ AGR) << (^ @g AGR),"
            " ~@not[(^ SUBJ AGR) << (^ AGR)], ~@not[(^ SUBJ) << (^ OBJ)], ~@not[(^ @f) << (^ SUBJ @f)],"
            " (^ SUBJ) << (^ COPY) (^ COPY @f)=@v ~@not[(^ COPY) << (^ SUBJ)]",
            "noun conjunction": "(^ AGR @f)=@v, (^ AGR K)=a_, a $ (^ AGR SET)",
            "conjunct argument": "(^ AGR) << (! AGR), (! AGR) << (^ AGR), ~@not[(! AGR) << (^ AGR)]",
        },
    ),
    "restriction": Family(
        "auxiliary; control coordination topic",
        {
            "auxiliary": r"^\@f1 = !\@f1, ^\@f = !\AGR, ^\ADJUNCT = !\K,"
            r" ^\SUBJ = !\SUBJ (^ SUBJ)=(! SUBJ) { (^ OBJ)=(! OBJ) },"
            r" ^\PRED = !\PRED (^ PRED)='t<(^ SUBJ)>'",
            "verb": r"(^ SUBJ)\PRED = (^ AGR)\@f, (^ @g)\@f = (^ COPY)\@f, (^ SUBJ)\PRED = (^ OBJ)\@f",
            "conjunction": "(^ @near)=@v, (^ @f) @equals @v",
        },
    ),
}
