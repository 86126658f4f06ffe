(** CF-GKAT automata and their continuation semantics. *)
From CfGkat Require Export GuardedLanguage.

Section Automata.
  Context {X : Alphabet} {S : Type}.

  (** ⊥ + C + Σ × S × I *)
  Inductive Move := undefined | continue (c : Continuation X) | step (p : Name) (s : S) (i : Valuation X).

  (** G(S) *)
  Definition Dynamics := Valuation X -> Atom X -> Move.

  (** ⟨S, δ, ŝ, λ⟩. A label that [lambda] lacks has the dynamics ⊥. *)
  Record CfGkatAutomaton := { delta : S -> Dynamics; start : S; lambda : list (Name * Dynamics) }.

  Fixpoint entry (entries : list (Name * Dynamics)) (l : Name) : Dynamics :=
    match entries with
    | [] => fun _ _ => undefined
    | (m, h) :: rest => if Nat.eqb m l then h else entry rest l
    end.

  Lemma entry_absent entries l i a : ~ In l (map fst entries) -> entry entries l i a = undefined.
  Proof. induction entries as [|[m h]]; simpl; [easy|]. destruct (Nat.eqb_spec m l); tauto. Qed.

  (** w·c is a trace, given that [m] is the move under the first atom of w. *)
  Fixpoint runs (d : S -> Dynamics) (m : Move) (w : GuardedWord X) (c : Continuation X) : Prop :=
    match w with
    | last _ => m = continue c
    | prefix _ p w => exists s j, m = step p s j /\ runs d (d s j (first w)) w c
    end.

  (** ⟦ρ⟧ *)
  Definition dynamicsSemantics d (h : Dynamics) : IndexedFamily X := fun i w => runs d (h i (first w)) w.

  (** ⟦A⟧ *)
  Definition automatonSemantics A : LabeledFamily X := fun k =>
    dynamicsSemantics (delta A) match k with None => delta A (start A) | Some l => entry (lambda A) l end.

  Lemma runs_undefined d w c : ~ runs d undefined w c.
  Proof. destruct w; [easy | now intros (? & ? & ? & _)]. Qed.

  Lemma runs_continue d k w c : runs d (continue k) w c <-> exists a, w = last a /\ c = k.
  Proof.
    split; [|now intros (a & -> & ->)].
    destruct w; [intros [= <-]; eauto | now intros (? & ? & ? & _)].
  Qed.
End Automata.

Arguments Move : clear implicits.
Arguments Dynamics : clear implicits.
Arguments CfGkatAutomaton : clear implicits.
