"""Tables II and III of the paper, as data.

A row has the doubled controls, the spins j and J, the amplitude, and the gate. The qubit rows go on
with the gates of the two circuit figures. "s" is 1/sqrt(2), "Rx" is R_x(-pi), "CZ" is the
multi-controlled -Z, and "=" joins two gates that are given as equivalent.
"""

QUBIT_F12 = """
    0000 0   0    1  I  -I=CZ CZ
    0011 1/2 0   -i  Y  -Y    Rx
    0101 1/2 1/2 -1 -I   I    I
    0110 0   1/2 -i -Y   Y    Rx
    1001 0   1/2 -i -Y   Y    Rx
    1010 1/2 1/2 -1 -I   I    I
    1100 1/2 0   -i  Y  -Y    Rx
    1111 0   0   -1 -I   I=CZ CZ
"""
QUBIT_F3 = """
    000 0   0  1  I -I=CZ
    011 1/2 0  i -Y  Y
    100 1/2 0  i -Y  Y
    111 0   0 -1 -I  I
"""
# The paper writes the four rows for 1111 as one, with the amplitude (-1)^(jJ+1)/sqrt(2).
QUTRIT_F12 = """
    0000 0   0    1  I      ; 0011 1/2 0   -i  Y_01   ; 0022 1   0   -1 -X_02
    0101 1/2 1/2 -1 -I      ; 0110 0   1/2 -i -Y_01   ; 0112 1   1/2  i -Y_12
    0121 1/2 1/2 -1 -I      ; 0202 1   1    1  I      ; 0211 1/2 1    i  Y_12
    0220 0   1   -1 -X_02   ; 1001 0   1/2 -i -Y_01   ; 1010 1/2 1/2 -1 -I
    1012 1/2 1/2 -1 -I      ; 1021 1   1/2  i -Y_12   ; 1100 1/2 0   -i  Y_01
    1102 1/2 1    i  Y_12   ; 1111 0   0   -s -H_02   ; 1111 0   1   -s -H_02
    1111 1   0   -s -H_02   ; 1111 1   1    s -H_02   ; 1120 1/2 1    i  Y_12
    1122 1/2 0    i -Y_01   ; 1201 1   1/2  i -Y_12   ; 1210 1/2 1/2 -1 -I
    1212 1/2 1/2  1  I      ; 1221 0   1/2  i  Y_01   ; 2002 0   1   -1 -X_02
    2011 1/2 1    i  Y_12   ; 2020 1   1    1  I      ; 2101 1/2 1/2 -1 -I
    2110 1   1/2  i -Y_12   ; 2112 0   1/2  i  Y_01   ; 2121 1/2 1/2  1  I
    2200 1   0   -1 -X_02   ; 2211 1/2 0    i -Y_01   ; 2222 0   0    1  I
"""
QUTRIT_F3 = """
    000 0   0  1  I      ; 011 1/2 0  i -Y_01   ; 022 1   0 -1 -X_02
    100 1/2 0  i -Y_01   ; 102 1/2 1 -i -Y_12   ; 111 0   0 -s -H_02
    111 1   1  s -H_02   ; 111 1   0 -s -H_02   ; 111 0   1 -s -H_02
    120 1/2 1 -i -Y_12   ; 122 1/2 0 -i  Y_01   ; 200 1   0 -1 -X_02
    211 1/2 0 -i  Y_01   ; 222 0   0  1  I
"""
