(** From a CF-GKAT automaton to a GKAT automaton with the same traces. *)
From CfGkat Require Export CfGkatAutomaton GkatAutomaton Iteration.

Section Lowering.
  Context {X : Alphabet} `{Finite (Valuation X)} {S : Type} (A : CfGkatAutomaton X S).

  Definition follow a '(l, i) : Iteration (Name * Valuation X) (Move X S) :=
    match entry (lambda A) l i a with continue (jmp m j) => continueWith (m, j) | m => exitWith m end.

  Lemma follow_bounded a : exists all, forall x y, follow a x = continueWith y -> In x all.
  Proof.
    destruct listed as [all complete]. exists (list_prod (map fst (lambda A)) all). intros [l i] y.
    destruct (in_dec Nat.eq_dec l (map fst (lambda A))); [auto using in_prod | simpl; now rewrite entry_absent].
  Qed.

  (** λ↓. A cycle of jumps is ⊥. *)
  Definition jumpResolution l : Dynamics X S := fun i a =>
    iter (samePair Nat.eq_dec same) undefined (follow a) (follow_bounded a) (l, i).

  (** δ′ *)
  Definition resolved (m : Move X S) a := match m with continue (jmp l j) => jumpResolution l j a | _ => m end.

  Definition transition (m : Move X S) : Transition (S * Valuation X) :=
    match m with step p s j => act p (s, j) | continue (acc _ | ret) => accept | _ => reject end.

  (** δ↓ *)
  Definition lower : GkatAutomaton X (S * Valuation X) := fun '(s, i) a => transition (resolved (delta A s i a) a).

  Lemma jumpResolution_unfold l i a : jumpResolution l i a = resolved (entry (lambda A) l i a) a.
  Proof. unfold jumpResolution. rewrite iter_unfold. simpl. now destruct (entry (lambda A) l i a) as [|[]|]. Qed.

  Let G := automatonSemantics A.
  Let lowered m w := accepts lower (transition (resolved m (first w))) w.

  (** The three rules of flattening, for the traces that follow a move. *)
  Let flat m w :=
    (exists j, runs (delta A) m w (acc j)) \/ runs (delta A) m w ret \/
    exists u l j v, runs (delta A) m u (jmp l j) /\ flatten G (Some l) j v /\ coalesce u v w.

  Let dynamics k := match k with None => delta A (start A) | Some l => entry (lambda A) l end.

  Lemma lowered_ends w c : transition (continue c) = accept -> forall m, runs (delta A) m w c -> lowered m w.
  Proof.
    intros ends. induction w as [|a p w IH]; [intros ? ->; now destruct c|].
    intros ? (s & j & -> & ?%IH). now apply accepts_act.
  Qed.

  Lemma lowered_jumps u v w l j : coalesce u v w -> lowered (entry (lambda A) l j (first v)) v ->
    forall m, runs (delta A) m u (jmp l j) -> lowered m w.
  Proof.
    induction 1 as [|a p u v w joined IH]; intros after.
    - intros ? ->. unfold lowered. simpl. now rewrite jumpResolution_unfold.
    - intros ? (s & i & -> & before). rewrite (coalesce_first _ _ _ joined) in before. now apply accepts_act, IH.
  Qed.

  Lemma flatten_lowered k i w : flatten G k i w -> lowered (dynamics k i (first w)) w.
  Proof.
    induction 1 as [k i w j | | k i u l j v w before _ after joined].
    - now apply (lowered_ends w (acc j)).
    - now apply (lowered_ends w ret).
    - rewrite <- (coalesce_first _ _ _ joined). exact (lowered_jumps _ _ _ _ _ joined after _ before).
  Qed.

  Lemma flat_flatten k i w : flat (dynamics k i (first w)) w -> flatten G k i w.
  Proof.
    intros [[j ?] | [? | (u & l & j & v & before & ? & joined)]].
    - now apply flatten_acc with j.
    - now apply flatten_ret.
    - rewrite <- (coalesce_first _ _ _ joined) in before. now apply flatten_jmp with u l j v.
  Qed.

  Lemma flat_resolved w : (forall m, accepts lower (transition m) w -> flat m w) -> forall m, lowered m w -> flat m w.
  Proof.
    intros direct. assert (jump : forall l j, flatten G (Some l) j w -> flat (continue (jmp l j)) w).
    { intros l j ?. right. right. exists (last (first w)), l, j, w. repeat split; [easy | constructor]. }
    intros [|[| | |l j]|]; try apply direct. unfold lowered. simpl. intros accepted. apply jump.
    assert (ends : stops (follow (first w)) (l, j)).
    { apply (iter_least (samePair Nat.eq_dec same) undefined _ (follow_bounded _)).
      change (jumpResolution l j (first w) <> undefined). intros stuck.
      rewrite stuck in accepted. now apply accepts_reject in accepted. }
    remember (l, j) as x eqn:parts. revert l j parts accepted. induction ends as [? _ earlier]. intros l j ->.
    rewrite jumpResolution_unfold. intros accepted. apply flat_flatten. simpl in earlier |- *.
    destruct (entry (lambda A) l j (first w)) as [|[]|]; try now apply direct. apply jump. eauto.
  Qed.

  Lemma lowered_flat w : forall m, lowered m w -> flat m w.
  Proof.
    induction w as [a|a p w IH]; apply flat_resolved.
    - intros [|[j| | |]|] [=]; [left; now exists j | right; now left].
    - intros [|[]|q s i] (? & [= -> <-] & rest).
      destruct (IH _ rest) as [[j ?] | [? | (u & l & j & v & ? & ? & joined)]].
      + left. now exists j, s, i.
      + right. left. now exists s, i.
      + right. right. exists (prefix a p u), l, j, v. repeat split; [|easy | now constructor].
        exists s, i. now rewrite (coalesce_first _ _ _ joined).
  Qed.

  (** ⟦A↓ᵢ⟧ = ⟦A⟧↓ᵢ *)
  Theorem lower_correct i w : guardedLanguage lower (start A, i) w <-> flatten (automatonSemantics A) None i w.
  Proof. split; [intros ?; now apply flat_flatten, lowered_flat | apply (flatten_lowered None)]. Qed.
End Lowering.
