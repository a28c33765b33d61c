import { expect, test } from 'vitest';
import { flatten } from '../../src/circuit/verilog.js';
import { parseModules } from '../../src/circuit/verilog-parser.js';
import { netlistAttributes } from '../../src/index.js';

const attributes = (text, options = {}) => netlistAttributes(flatten(parseModules(text, 'a.v'), 'a.v'), options);
const totals = ({ neighbourhood }) => neighbourhood.map(({ total }) => total);

/** The nets {a, b, c}, {c, d}, {d, e} and {d, f, g, h}. */
const EIGHT = 'module m; x a(p), b(p), c(p, q), d(q, r, s), e(r), f(s), g(s), h(s); endmodule';

test('a neighbourhood holds the cells at exactly so many hops', () => {
  const found = attributes(EIGHT, { hops: 4, area: 100 });
  expect(totals(found)).toEqual([22, 18, 16, 0]);
  expect(found).toMatchObject({ cells: 8, nets: 4, pins: 11, netsPerCell: 0.5, netDensity: 40000 });
  expect(found.neighbourhood[0]).toMatchObject({ hops: 1, mean: 2.75 });
});

test('a large net is counted, but makes no neighbours', () => {
  const found = attributes(EIGHT, { largestNet: 3, hops: 1 });
  expect([found.nets, found.largeNets, ...totals(found)]).toEqual([4, 1, 10]);
});

test('modules are flattened through vectors, assignments and escaped names, without supplies or constants', () => {
  const found = attributes(`\`timescale 1ns/1ps
    module inv(input A, output Y); endmodule
    module pair(input [0:1] i, output wire [1:0] o);
      inv u0(.A(i[0]), .Y(o[1]), .VPWR(rail)); /* a comment */
      inv #(.W(2)) u1(i[1], o[0]);
    endmodule
    (* top *) module top(a, z);
      input [1:0] a; output z; wire [3:0] w; wire \\w[3] ; supply0 ground;
      pair first(.i(a), .o(w[3:2])); // another
      pair \\second/x (.i({w[3], 1'b0}), .o({w[1], w[0]}));
      assign z = w[1];
      nand (\\w[3] , z, ground, {2{w[2]}});
      tap t(.VPWR(power), .X());
    endmodule`);
  expect(found).toMatchObject({ top: 'top', cells: 5, idleCells: 1, nets: 7 });
  expect(found.netSizes).toEqual([
    { cells: 1, nets: 4 },
    { cells: 2, nets: 3 },
  ]);
  expect(totals(found)).toEqual([6, 4, 2]);
  expect(found.blocks.map(({ name, cells, nets }) => [name, cells, nets])).toEqual([
    ['first', 2, 4],
    ['second/x', 2, 3],
  ]);
  expect(found.blockLinks).toEqual([{ a: 'first', b: 'second/x', nets: 1 }]);
});

test('power pins inside `ifdef are read or left out as the file defines', () => {
  const cell = (head) =>
    `${head}\nmodule m; x a(.A(p)\n\`ifdef MORE\n, .B(q), .C(s)\n\`else\n, .B(r)\n\`endif\n); endmodule`;
  expect(['', '`define MORE'].map((head) => attributes(cell(head)).nets)).toEqual([2, 3]);
});

test.each([
  ['module m;\nalways @(a) b = a;', 'a.v:2: "always" is not structural Verilog'],
  ['module m;\n\nassign a = b & c;', 'a.v:3: expected ";" but found "&"'],
  ['module m; x u(a);', 'expected "endmodule" but found the end of the file'],
  ['`include "b.v"', '`include needs a preprocessor'],
  ['`ifdef A\nmodule m; endmodule', '`ifdef has no `endif'],
  ['module m; x u(a); endmodule module n; x u(a); endmodule', 'a.v has 2 top modules (m, n)'],
  ['module t; m u(); endmodule module m; m u(); endmodule', 'm contains itself'],
  ['module t; m u(.b(c)); endmodule module m(a); x u(a); endmodule', 'm has no port b'],
  ['module m; wire [999999:0] w; endmodule', 'a vector has more than 65536 bits'],
])('%j is refused', (text, message) => {
  expect(() => attributes(text)).toThrow(message);
});
