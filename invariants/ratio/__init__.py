"""This project's own bound on the competitive ratio: a checker for each step of its proof."""
