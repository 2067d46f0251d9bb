% A program with no start goal offers a top level.

colour(red).
colour(green).
colour(blue).
