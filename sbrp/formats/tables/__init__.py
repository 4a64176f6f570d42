"""Text, cells and workbooks, as people save them."""
