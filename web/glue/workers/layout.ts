// Graphviz, from a plain description of a graph to plain coordinates, in pixels and with y growing downwards.

import { instance } from "@viz-js/viz";

declare const self: DedicatedWorkerGlobalScope;

interface Point {
  x: number;
  y: number;
}

/** States and labels come as their sizes, so that no text of the user's passes through DOT. */
interface Sketch {
  layered: boolean;
  flow: "Rightwards" | "Downwards";
  nodes: Point[];
  edges: [from: number, to: number, labelWidth: number][];
}

interface Layout {
  nodes: Point[];
  edges: { curve: Point[]; tip: Point; label: Point }[];
}

interface Output {
  bb: string;
  objects?: { name: string; pos: string }[];
  edges?: { id: string; pos: string; lp: string }[];
}

const PIXELS_PER_INCH = 72;
const graphviz = instance();

function toDot({ layered, flow, nodes, edges }: Sketch): string {
  const inches = (pixels: number): string => (pixels / PIXELS_PER_INCH).toFixed(2);
  const edge = (width: number): string =>
    layered
      ? `label=<<table border="0" fixedsize="true" width="${Math.ceil(width) + 4}" height="20"><tr><td></td></tr></table>>`
      : `len=${inches(width + 110)}`;
  return [
    "digraph {",
    layered ? `rankdir=${flow === "Downwards" ? "TB" : "LR"}; nodesep=0.3; ranksep=0.4` : 'overlap=false; sep="+30"',
    'node [label="", fixedsize=true]',
    ...nodes.map(({ x, y }, index) => `${index} [width=${inches(x)}, height=${inches(y)}]`),
    ...edges.map(([from, to, width], index) => `${from} -> ${to} [id=${index}, ${edge(width)}]`),
    "}",
  ].join("\n");
}

function toLayout(output: Output, layered: boolean): Layout {
  const height = Number(output.bb.split(",")[3]);
  const point = (text: string): Point => {
    const [x = 0, y = 0] = text.replace("e,", "").split(",").map(Number);
    return { x, y: height - y };
  };
  const layout: Layout = { nodes: [], edges: [] };
  for (const node of output.objects ?? []) layout.nodes[Number(node.name)] = point(node.pos);
  for (const edge of (layered && output.edges) || []) {
    const [tip = "", ...curve] = edge.pos.split(" ");
    layout.edges[Number(edge.id)] = { curve: curve.map(point), tip: point(tip), label: point(edge.lp) };
  }
  return layout;
}

self.onmessage = async ({ data: sketch }: MessageEvent<Sketch>) => {
  try {
    const options = { engine: sketch.layered ? "dot" : "neato", format: "json0" };
    const output = JSON.parse((await graphviz).renderString(toDot(sketch), options)) as Output;
    self.postMessage({ layout: toLayout(output, sketch.layered) });
  } catch (error) {
    self.postMessage({ error: String(error) });
  }
};
