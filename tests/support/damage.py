"""Damages a file at random, for the fuzzing of readers."""


def damaged(data, draw):
    data = bytearray(data)
    for _ in range(draw.randint(1, 4)):
        at, other = draw.randrange(len(data) + 1), draw.randrange(len(data) + 1)
        words = [
            b"",
            b"9" * 30,
            b"-1",
            b'"',
            b"\xff",
            b"\0",
            b"0",
            b"null",
            b"[]",
            b"\xc2\xb2",
            bytes([draw.randrange(32, 127)]),
        ]
        data[at : at + draw.choice([0, 1, 1, 3, 20])] = draw.choice([*words, data[other : other + 12]])
    return bytes(data)
