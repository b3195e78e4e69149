"""A file with nothing left in it but its QSOs and the header lines that judging needs. Every line keeps its number."""

from collections.abc import Collection

from qsojudge_api.logs import Format
from qsojudge_domain.rules import Rules
from qsojudge_ingest.formats import adif, cabrillo, edi, json_log, qso_lines
from qsojudge_ingest.formats.decoding import decode
from qsojudge_ingest.formats.log import Context, Log


def blanked(
    data: bytes, form: Format, readable: Collection[int], unreadable: Collection[int], *, rules: Rules | None = None
) -> bytes:
    """An unreadable line may hold anything, so only the fact of it stays.

    Only the rules tell where a Cabrillo line's exchange ends; without them, a remark after it stays.
    """
    text = decode(data).text
    if form == "json":
        return json_log.blanked(text, unreadable).encode()
    if form == "adif":
        return adif.blanked(text).encode()
    if form == "edi":
        lines = edi.blanked(text, readable, unreadable)
    else:
        lines = cabrillo.blanked(text, Log("", "", None, "", form), Context.of(rules), {*readable, *unreadable})
        lines |= {number: "X-" * qso_lines.is_excluded(lines.get(number, "")) + "QSO: ?" for number in unreadable}
    return "".join(f"{lines.get(number, '')}\n" for number in range(1, max(lines, default=0) + 1)).encode()
