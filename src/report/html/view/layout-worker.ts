import type { MarkedDiagram } from "../../../base/diagram.js";
import type { Sides } from "../../../base/result.js";
import { toSvg } from "../../svg.js";
import { serve } from "./worker.js";

serve<Sides<MarkedDiagram>, Sides<string>>(async ({ left, right }) => ({
  left: await toSvg(left),
  right: await toSvg(right),
}));
