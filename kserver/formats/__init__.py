"""Files in and out: distances as people save them, and splits as other programs read them.

Start at reader.py. It gets the text, hands it to the module of its format, which gives rows of
cells, and has square.py turn those into numbers. A plain table declares nothing, so table.py finds
its parts in four steps, and each module states its rule at the top: surroundings.py finds the block
of numbers, header.py and row_names.py the names around it, and naming.py matches those names.

The layers above may use:

- export: `write_splits`.
- text: `read_text`.
"""
