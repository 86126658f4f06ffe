(** Each case of Thompson's construction copies an automaton and puts a move in the place of each continuation.
    This file says once what that does to the traces. *)
From CfGkat Require Export Thompson.

Section Wiring.
  Context {X : Alphabet} {S T : Type} (f : S -> T) (d : S -> Dynamics X S) (d' : T -> Dynamics X T).
  Implicit Types (k : Continuation X -> Atom X -> Move X T).

  Definition wired k (m : Move X S) a : Move X T :=
    match m with undefined => undefined | continue c => k c a | step p s j => step p (f s) j end.

  Definition wiring k (h : Dynamics X S) (h' : Dynamics X T) := forall i a, h' i a = wired k (h i a) a.

  Lemma wiring_entry k change hs l :
    (forall h, wiring k h (change h)) -> wiring k (entry hs l) (entry (rewire change hs) l).
  Proof. intros each. induction hs as [|[m h]]; simpl; [easy|]. now destruct Nat.eqb. Qed.

  Lemma runs_wired k : (forall s, wiring k (d s) (d' (f s))) -> forall w m c,
    runs d' (wired k m (first w)) w c <->
    exists u v e, coalesce u v w /\ runs d m u e /\ runs d' (k e (first v)) v c.
  Proof.
    intros states w m c. split.
    - revert m. induction w as [a|a p w IH]; intros [|e|q s j] trace; try now apply runs_undefined in trace.
      + exists (last a), (last a), e. repeat split; [apply (coalesce_last (last a)) | easy].
      + easy.
      + exists (last a), (prefix a p w), e. repeat split; [apply (coalesce_last (prefix a p w)) | easy].
      + destruct trace as (? & ? & [= -> <- <-] & trace). rewrite (states s) in trace.
        destruct (IH _ trace) as (u & v & e & joined & ? & ?). exists (prefix a p u), v, e.
        repeat split; [now constructor | | easy]. exists s, j. now rewrite (coalesce_first _ _ _ joined).
    - intros (u & v & e & joined & before & after). revert m before.
      induction joined as [|a p u v w joined IH]; [now intros ? ->|].
      intros ? (s & j & -> & before). exists (f s), j. split; [easy|].
      rewrite (states s). apply IH; [easy|]. now rewrite <- (coalesce_first _ _ _ joined).
  Qed.

  Lemma semantics_wired k h h' : (forall s, wiring k (d s) (d' (f s))) -> wiring k h h' -> forall i w c,
    dynamicsSemantics d' h' i w c <->
    exists u v e, coalesce u v w /\ dynamicsSemantics d h i u e /\ runs d' (k e (first v)) v c.
  Proof.
    intros states own i w c. unfold dynamicsSemantics. rewrite own, runs_wired by easy.
    split; intros (u & v & e & joined & ?); exists u, v, e; now rewrite (coalesce_first _ _ _ joined) in *.
  Qed.

  Definition keep : Continuation X -> Atom X -> Move X T := fun c _ => continue c.

  Lemma wiring_renamed h : wiring keep h (renamed f h).
  Proof. easy. Qed.

  Lemma semantics_kept h h' : (forall s, wiring keep (d s) (d' (f s))) -> wiring keep h h' ->
    equal (dynamicsSemantics d' h') (dynamicsSemantics d h).
  Proof.
    intros states own i w c. rewrite (semantics_wired keep h h') by easy. split.
    - now intros (u & v & e & joined & ? & (a & -> & ->)%runs_continue); apply coalesce_unit_only in joined as <-.
    - destruct (coalesce_unit w) as [a ?]. now exists w, (last a), c.
  Qed.

  (** [acc] goes on with [next], and any other continuation c becomes [g c]. *)
  Definition connect g (next : Dynamics X T) c a := match c with acc j => next j a | _ => continue (g c) end.

  Lemma semantics_connected g next h h' :
    (forall s, wiring (connect g next) (d s) (d' (f s))) -> wiring (connect g next) h h' -> forall i w c,
    dynamicsSemantics d' h' i w c <->
    (exists u j v, dynamicsSemantics d h i u (acc j) /\ dynamicsSemantics d' next j v c /\ coalesce u v w) \/
    (exists e, dynamicsSemantics d h i w e /\ (forall j, e <> acc j) /\ c = g e).
  Proof.
    intros states own i w c. rewrite (semantics_wired _ h h' states own). split.
    - intros (u & v & e & joined & before & after).
      destruct e; [left; eauto 6 | right ..];
        apply runs_continue in after as (a & -> & ->); apply coalesce_unit_only in joined as <-;
        eexists; (split; [exact before | easy]).
    - intros [(u & j & v & ?) | (e & ? & other & ->)]; [now exists u, v, (acc j)|].
      destruct (coalesce_unit w) as [a ?]. exists w, (last a), e.
      destruct e as [j| | |]; [now destruct (other j) | easy ..].
  Qed.
End Wiring.
