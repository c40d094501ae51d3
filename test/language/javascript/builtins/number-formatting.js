print(0.1 + 0.2, 1e21, 1e-7, 123456789012345680000, -1.5e300, 5e-324);
// expect: 0.30000000000000004 1e+21 1e-7 123456789012345680000 -1.5e+300 5e-324
print((1.005).toFixed(2), (2.5).toFixed(), (-0.001).toFixed(2), (-0).toFixed(1), (1e21).toFixed(2), (0.1).toFixed(20));
// expect: 1.00 3 -0.00 0.0 1e+21 0.10000000000000000555
print((123.456).toPrecision(4), (0.00001).toPrecision(1), (1234).toPrecision(2), (1234).toExponential(), (0).toExponential(1));
// expect: 123.5 0.00001 1.2e+3 1.234e+3 0.0e+0
print((255).toString(16), (-0.5).toString(2), (2 ** 53).toString(36), (255n).toString(2), NaN.toString(2));
// expect: ff -0.1 2gosa7pa2gw 11111111 NaN
print(Number(""), Number(" 0x1f "), Number("1_0"), Number("1e3"), Number([5]), Number(null), Number(2n ** 64n));
// expect: 0 31 NaN 1000 5 0 18446744073709552000
print(parseInt("12px"), parseInt("0x1f"), parseInt("z", 36), parseInt(1e21), parseInt(5e-7), parseInt(-7.9), parseInt(17, 8));
// expect: 12 31 35 1 5 -7 15
print(1 / parseInt(-0.5), 1 / parseInt(-0), parseFloat(".5e1x"), parseFloat("-Infinityx"), ["1", "2", "3"].map(parseInt));
// expect: -Infinity Infinity 5 -Infinity 1,NaN,NaN
print(BigInt("0b11"), BigInt(1e21), BigInt.asIntN(8, 255n), BigInt.asUintN(64, -1n), -7n / 2n, -7n % 2n, 2n ** 100n);
// expect: 3 1000000000000000000000 -1 18446744073709551615 -3 -1 1267650600228229401496703205376
print(Math.round(-2.5), Math.round(0.49999999999999994), Math.max(), Math.min(1, "0", 2), Math.max(1, NaN), Math.hypot(3, 4));
// expect: -2 0 -Infinity 0 NaN 5
