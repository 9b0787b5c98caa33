"""HTML's elements and attributes, grouped by how they behave."""


def _names(words: str) -> frozenset[str]:
    return frozenset(words.split())


# They run or load script, submit forms, change the page, or change how the text after them is parsed.
UNSAFE = _names(
    "applet base basefont bgsound body button embed fencedframe form frame frameset head html iframe import input "
    "isindex keygen link math meta noembed noframes noscript object param plaintext portal script select style svg "
    "template textarea title xml xmp "
    # Parts of SVG that can set a link's address or hold a page of their own.
    "animate animatemotion animatetransform foreignobject handler set use"
)
# What is inside these is code, not prose.
CODE = _names("script style")
# Inside these, any name is an element: one of SVG's or MathML's.
FOREIGN = _names("math svg")
VOID = _names("area br col hr image img source track wbr")
TABLE_PARTS = _names("caption col colgroup tbody td tfoot th thead tr")
NEEDS_NO_END_TAG = VOID | TABLE_PARTS | _names("dd dt li optgroup option p rb rp rt rtc")
# They can stand inside a word. Every other element of HTML separates the words around it.
INLINE = _names(
    "a abbr acronym b bdi bdo big blink cite code data del dfn em font i ins kbd label mark nobr output q ruby s samp "
    "slot small span strike strong sub sup time tt u var wbr"
)
ELEMENTS = (
    UNSAFE
    | INLINE
    | NEEDS_NO_END_TAG
    | _names(
        "address article aside audio blockquote canvas center datalist details dialog dir div dl fieldset figcaption "
        "figure footer h1 h2 h3 h4 h5 h6 header hgroup legend listing main map marquee menu meter nav ol picture pre "
        "progress search section summary table ul video"
    )
)

URL_ATTRIBUTES = _names(
    "action background cite codebase data dynsrc formaction href longdesc lowsrc ping poster src srcset"
)
# What people write without a value.
BARE_ATTRIBUTES = _names(
    "allowfullscreen alt async autofocus autoplay border checked class compact contenteditable controls crossorigin "
    "defer disabled download hidden href inert ismap itemscope loop mozallowfullscreen multiple muted nomodule noshade "
    "novalidate nowrap open playsinline popover readonly required reversed sandbox seamless selected style "
    "webkitallowfullscreen"
)
COMMON_ATTRIBUTES = URL_ATTRIBUTES | _names(
    "align alt border class color face height id lang name rel size style target title type width"
)
