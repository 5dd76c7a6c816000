"""Files in and out: distances as people save them, and splits as other programs read them.

Start at reader.py. It gets the text, hands it to the module of its format, which gives rows of
cells, and has square.py turn those into numbers. The layers above may use:

- export: `write_splits`.
- text: `read_text`.
"""
