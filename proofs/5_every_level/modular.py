"""S is unitary, and obeys Verlinde's formula and (S T)^3 = exp(2 pi i c/8) S^2, for every k.

Write N = k + 2, Q = exp(i pi/N) and s(a,b) = [(2a+1)(2b+1)]. Then S = s/d, where the total
dimension d is sqrt(2N) / (2 sin(pi/N)). So S is real and symmetric, and its first row is positive.
The machine reads s, d, the twist and c from their definitions.

Each of these four sums telescopes. The machine checks its terms and both its ends, the fusion
ceiling included, with k and the spins unknown. Here lambda(a) = 2cos(pi (2a+1)/N).

    (1)  (lambda(a) - lambda(b)) Sum_x s(a,x) s(b,x) = 0,
    (2)  D(a) Sum_x s(a,x)^2 = D(a) d^2,
    (3)  s(0,x) Sum_c N(a,b,c) s(c,x) = s(a,x) s(b,x),
    (4)  Sum_c N(a,b,c) D(c) twist(c) = s(a,b) twist(a) twist(b).

The lambda(a) are distinct and D(a) is not 0, so (1) and (2) give S S = 1. Multiplying (3) by
s(c',x)/s(0,x) and summing over x then gives Verlinde's formula.

For the cube, put g(t) = Q^(t^2/2) and <n> = Q^n - Q^-n, and h(t) = <(2a+1)t> <(2b+1)t> g(t). The
machine checks that twist(x) = g(2x+1)/g(1); that h(2N - t) = h(t) and h(0) = h(N) = 0; that g has
the period 2N; and that h(t) is the total of +-g(t+u)/g(u) over the four u = +-(2a+1) +- (2b+1). So

    Sum_x s(a,x) twist(x) s(x,b) = Gamma Sum_u +-1/g(u) / (2 <1>^2 g(1)),

where Gamma is the sum of g(t) over one period. By Gauss's evaluation of the quadratic sum,
Gamma = sqrt(2N) exp(i pi/4). That is classical, and is the one fact here that the machine does not
check. With it, the machine finds that the right side is d s(a,b) exp(2 pi i c/8) over twist(a)
twist(b). That says S T S = exp(2 pi i c/8) T^-1 S T^-1, and as S S = 1 the claim follows.
"""

from qgroup_exact.identities import prove_every_level

proof = prove_every_level("modular")
print(proof)
assert proof
