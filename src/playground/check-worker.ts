import { serve } from "../report/html/view/worker.js";
import { check } from "./check.js";

serve(check);
