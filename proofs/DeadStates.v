(** Deciding whether a language is empty. *)
From CfGkat Require Export GkatAutomaton Search.

(** The lists that [f] gives, end to end, unless it fails for some element. *)
Fixpoint gather {S T} (f : S -> option (list T)) xs :=
  match xs with
  | [] => Some []
  | x :: rest => match f x with Some ys => option_map (app ys) (gather f rest) | None => None end
  end.

Lemma gather_all {S T} (f : S -> option (list T)) P xs :
  (exists ys, gather f xs = Some ys /\ Forall P ys) <-> Forall (fun x => exists ys, f x = Some ys /\ Forall P ys) xs.
Proof.
  induction xs as [|x xs IH]; simpl; [split; eauto|]. rewrite Forall_cons_iff, <- IH. split.
  - destruct (f x), (gather f xs); intros (? & [= <-] & ?%Forall_app); intuition eauto.
  - intros [(ys & -> & ?) (zs & -> & ?)]. exists (ys ++ zs). now rewrite Forall_app.
Qed.

Section DeadStates.
  Context {X : Alphabet} {S : Type} `{Finite S} (atoms : list (Atom X)) (A : GkatAutomaton X S).
  Hypothesis complete : exhausts atoms.

  Definition successor (t : Transition S) :=
    match t with reject => Some [] | accept => None | act _ s => Some [s] end.

  Definition deadState := safe (fun s => gather (fun a => successor (A s a)) atoms).

  Lemma deadState_correct s : deadState s = true <-> forall w, ~ guardedLanguage A s w.
  Proof.
    split.
    - intros (P & kept & good)%safe_sound w. revert s good.
      induction w as [a|a p w IH]; intros s good%kept%gather_all; rewrite Forall_forall in good;
        destruct (good a (complete a)) as (next & found & rest); unfold guardedLanguage; simpl.
      + now destruct (A s a).
      + intros (t & goes & accepted). rewrite goes in found. injection found as <-.
        exact (IH t (Forall_inv rest) accepted).
    - apply (safe_complete _ (fun s => forall w, ~ guardedLanguage A s w)). clear s. intros s none.
      apply gather_all, Forall_forall. intros a _. destruct (A s a) as [| |p t] eqn:goes; simpl.
      + eauto.
      + now destruct (none (last a)).
      + exists [t]. repeat constructor. intros w ?. apply (none (prefix a p w)). now exists t.
  Qed.

  Definition dead t := match t with reject => true | accept => false | act _ s => deadState s end.

  Lemma dead_correct a t : dead t = true <-> forall w, first w = a -> ~ accepts A t w.
  Proof.
    destruct t as [| |p s]; simpl.
    - split; auto using accepts_reject.
    - split; [easy|]. intros none. now destruct (none (last a)).
    - rewrite deadState_correct. split.
      + intros none [|? ? w] _; [easy|]. intros (? & [= _ <-] & ?). now apply (none w).
      + intros none w ?. now apply (none (prefix a p w)), accepts_act.
  Qed.
End DeadStates.
