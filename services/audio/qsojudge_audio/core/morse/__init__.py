"""Morse: `signals` finds them in the sound, `keying` reads each, and `ear` weighs a text against what was read."""
