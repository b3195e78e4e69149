"""ADX, the XML form of ADIF, is read by turning it into the usual form. Each record stays on its line."""

import re

from qsojudge_ingest.formats import markup

MARK = re.compile(r"\s*+(?:<[?!][^<>]*+>\s*+)*+<ADX\b", re.IGNORECASE)
_NAMING = re.compile(r"""\b(?:PROGRAMID|FIELDNAME) ?= ?["'](\w{1,25})""", re.IGNORECASE)


def as_adif(text: str) -> str:
    written = ["<EOH>"]
    name, in_record = "", False
    for tag, content in markup.pieces(text.replace("<![CDATA[", "").replace("]]>", "")):
        if tag in ("record", "/record"):
            in_record = tag == "record"
            written.append("" if in_record else "<EOR>")
        elif not tag and name and in_record and (value := " ".join(content.replace("<", " ").split())):
            written.append(f"<{name}:{len(value)}>{value}")
        written.append("\n" * content.count("\n"))
        name = "_".join([tag, *_NAMING.findall(content)[:2]]) if tag[:1].isalpha() else ""
    return "".join(written)
