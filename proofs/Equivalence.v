(** The decision procedure, and the last theorem. *)
From CfGkat Require Export Alphabet Bisimulation Lowering ThompsonCorrect.

Definition decideTraceEquivalence (e f : Expression) : bool :=
  let qs := questions e ++ questions f in
  let A := @thompson (alphabet qs) _ e in
  let B := @thompson (alphabet qs) _ f in
  let alike := bisimilar (atoms qs) (lower A) (lower B) in
  forallb (fun i => alike (start A, i) (start B, i)) (valuations qs).

Lemma lowered_traces {X} `{Finite (Valuation X)} e (i : Valuation X) w : valid e ->
  (guardedLanguage (lower (thompson e)) (start (thompson e), i) w <-> traces e i w).
Proof. intros [once _]. rewrite lower_correct. now apply flatten_equal, thompson_correct. Qed.

Theorem decideTraceEquivalence_correct : decidesTraceEquivalence decideTraceEquivalence.
Proof.
  intros e f validE validF. unfold decideTraceEquivalence. set (qs := questions e ++ questions f).
  rewrite <- (alphabet_suffices qs), forallb_forall by (apply incl_appl, incl_refl || apply incl_appr, incl_refl).
  split.
  - intros each i w. rewrite <- (lowered_traces e), <- (lowered_traces f) by easy. revert w.
    apply (bisimilar_correct (atoms qs)); [exact (elements_complete _ _) | apply each, elements_complete].
  - intros equivalent i _. apply bisimilar_correct; [exact (elements_complete _ _)|].
    intros w. now rewrite !lowered_traces.
Qed.
