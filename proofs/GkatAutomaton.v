(** GKAT automata and their guarded languages. *)
From CfGkat Require Export GuardedLanguage.

Section Automata.
  Context {X : Alphabet} {S : Type}.

  (** ⊥ + ⊤ + Σ × S *)
  Inductive Transition := reject | accept | act (p : Name) (s : S).

  (** δ. The start state is given apart, since the automata A↓ᵢ differ in nothing else. *)
  Definition GkatAutomaton := S -> Atom X -> Transition.

  (** w is accepted, given that [t] is the transition under its first atom. *)
  Fixpoint accepts (A : GkatAutomaton) (t : Transition) (w : GuardedWord X) : Prop :=
    match w with
    | last _ => t = accept
    | prefix _ p w => exists s, t = act p s /\ accepts A (A s (first w)) w
    end.

  (** ⟦s⟧ *)
  Definition guardedLanguage A s w := accepts A (A s (first w)) w.

  Lemma accepts_reject A w : ~ accepts A reject w.
  Proof. destruct w; [easy | now intros (? & ? & _)]. Qed.

  Lemma accepts_act A p s a w : accepts A (act p s) (prefix a p w) <-> guardedLanguage A s w.
  Proof. split; [now intros (? & [= <-] & ?) | now exists s]. Qed.

  (** Every atom is one of [atoms]. *)
  Definition exhausts (atoms : list (Atom X)) := forall a, In a atoms.
End Automata.

Arguments Transition : clear implicits.
Arguments GkatAutomaton : clear implicits.
