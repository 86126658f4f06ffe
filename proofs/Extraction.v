(** The checker as OCaml. Numbers stay Coq's own, so that no arithmetic has to be trusted. *)
From Coq Require Import ExtrOcamlBasic.
From CfGkat Require Import Equivalence Validity.

(* The function that is extracted is the one that the trusted statement is proved of. *)
Check decideTraceEquivalence_correct : Semantics.decidesTraceEquivalence decideTraceEquivalence.

Extraction "checker.ml" decideTraceEquivalence checkValidity.
