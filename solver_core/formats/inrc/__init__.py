"""The files of the First International Nurse Rostering Competition (INRC-2010).

XML and text are two spellings of one tree of `Node`s, so there is one translation each way.
"""
