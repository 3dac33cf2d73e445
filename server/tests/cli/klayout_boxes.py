"""Prints each component's box in microns, as KLayout reads it: klayout_boxes.py DEF LEF..."""

import json
import sys
from pathlib import Path

from klayout import db

INSTANCE_NAME = "name"
OUTLINE = "OUTLINE"


def boxes(design: Path, libraries: list[Path]) -> dict[str, list[float]]:
    """The left edge, lower edge, width and height of each placed component."""
    options = db.LoadLayoutOptions()
    options.warn_level = 0
    config = options.lefdef_config
    config.dbu = 0.0001
    config.lef_files = [str(library.resolve()) for library in libraries]
    config.read_lef_with_def = False
    config.instance_property_name = INSTANCE_NAME
    config.cell_outline_layer = OUTLINE
    # Take each master's shapes from its LEF, even if that refers to a layout.
    config.macro_resolution_mode = 1
    layout = db.Layout()
    layout.read(str(design), options)
    layer = next(
        it for it in layout.layer_indexes() if layout.get_info(it).name == OUTLINE
    )
    found = {}
    for instance in layout.top_cell().each_inst():
        if (name := instance.property(INSTANCE_NAME)) is not None:
            box = instance.dbbox(layer)
            found[name] = [box.left, box.bottom, box.width(), box.height()]
    return found


if __name__ == "__main__":
    print(json.dumps(boxes(Path(sys.argv[1]), [Path(it) for it in sys.argv[2:]])))
