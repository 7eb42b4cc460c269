"""Sets one PDF in a process of its own: `python -m … LAYOUT FONT_FOLDER TIMESTAMP`, data in, PDF out.

Typst holds on to what it has laid out, some 200 MB for a thousand labels, which a web process must not keep.
"""

import sys

import fontpkg_inter
import typst


def main(layout: str, fonts: str, timestamp: str) -> None:
    try:
        # PDF/A refuses a character that no font has, where plain PDF would print an empty box.
        document = typst.compile(
            layout,
            font_paths=[str(fontpkg_inter.ROOT), fonts],
            format="pdf",
            pdf_standards=["a-3b"],
            sys_inputs={"data": sys.stdin.buffer.read().decode()},
            timestamp=int(timestamp),
        )
    except typst.TypstError as error:
        sys.stderr.buffer.write(error.message.encode())
        sys.exit(1)
    sys.stdout.buffer.write(document)


if __name__ == "__main__":
    main(*sys.argv[1:])
