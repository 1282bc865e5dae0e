"""From bytes to the tree that a browser builds, with the source offsets of every node.

libxml2 builds its trees by rules older than HTML5's, drops content without a word, and gives no offsets, so the
standard's algorithm is carried out here. The tests hold it against Chromium.
"""
