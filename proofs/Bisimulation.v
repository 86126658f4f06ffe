(** Deciding whether two states of finite GKAT automata have one language. *)
From CfGkat Require Export DeadStates.

Section Bisimulation.
  Context {X : Alphabet} {S T : Type} `{Finite S} `{Finite T}.
  Context (atoms : list (Atom X)) (A : GkatAutomaton X S) (B : GkatAutomaton X T).
  Hypothesis complete : exhausts atoms.

  (** Two transitions that differ are alike only if both are dead. Asking just here spares a table of dead states. *)
  Definition parted l r : option (list (S * T)) := if dead atoms A l && dead atoms B r then Some [] else None.

  (** The pairs that must be related for [l] and [r] to be alike, if they can be. *)
  Definition relate l r :=
    match l, r with
    | accept, accept => Some []
    | act p s, act q t => if Nat.eqb p q then Some [(s, t)] else parted l r
    | _, _ => parted l r
    end.

  Definition bisimilar s t := safe (fun '(s, t) => gather (fun a => relate (A s a) (B t a)) atoms) (s, t).

  Let agree '(s, t) := forall w, guardedLanguage A s w <-> guardedLanguage B t w.

  Lemma relate_cases l r :
    (l = accept /\ r = accept) \/ (exists p s t, l = act p s /\ r = act p t) \/
    (relate l r = parted l r /\ forall w, ~ (accepts A l w /\ accepts B r w)).
  Proof.
    destruct l as [| |p s], r as [| |q t]; auto; simpl; try destruct (Nat.eqb_spec p q) as [<-|]; eauto 7;
      right; right; (split; [easy|]); intros [|]; simpl; try easy; intros [(? & ? & _) (? & ? & _)]; congruence.
  Qed.

  Lemma bisimilar_sound s t : bisimilar s t = true -> agree (s, t).
  Proof.
    intros (P & kept & good)%safe_sound w. revert s t good.
    induction w as [w shorter] using (Wf_nat.induction_ltof1 _ actions). intros s t good%kept%gather_all.
    rewrite Forall_forall in good. destruct (good _ (complete (first w))) as (next & found & rest).
    unfold guardedLanguage.
    destruct (relate_cases (A s (first w)) (B t (first w))) as [[-> ->] | [(p & s' & t' & l & r) | [apart _]]].
    - destruct w; [easy|]. split; now intros (? & ? & _).
    - rewrite l, r in *. simpl in found. rewrite Nat.eqb_refl in found. injection found as <-. apply Forall_inv in rest.
      destruct w as [|a q w]; [easy|]. specialize (shorter w (le_n _) _ _ rest).
      split; intros (? & [= <- <-] & ?%shorter); now apply accepts_act.
    - rewrite apart in found. unfold parted in found. destruct (_ && _) eqn:both in found; [|easy].
      rewrite andb_true_iff, !(dead_correct _ _ complete (first w)) in both. destruct both as [l r].
      specialize (l w eq_refl). specialize (r w eq_refl). tauto.
  Qed.

  Lemma bisimilar_complete s t : agree (s, t) -> bisimilar s t = true.
  Proof.
    apply safe_complete. clear s t. intros [s t] alike. apply gather_all, Forall_forall. intros a _.
    assert (under : forall w, first w = a -> accepts A (A s a) w <-> accepts B (B t a) w) by (intros w <-; apply alike).
    destruct (relate_cases (A s a) (B t a)) as [[-> ->] | [(p & s' & t' & l & r) | [-> apart]]].
    - simpl. eauto.
    - rewrite l, r in *. simpl. rewrite Nat.eqb_refl. eexists. split; [easy|]. constructor; [|easy].
      intros w. specialize (under (prefix a p w) eq_refl). now rewrite !accepts_act in under.
    - exists []. split; [|easy]. unfold parted. replace (_ && _) with true; [easy|]. symmetry.
      rewrite andb_true_iff, !(dead_correct _ _ complete a). split; intros w ?%under; specialize (apart w); tauto.
  Qed.

  Theorem bisimilar_correct s t : bisimilar s t = true <-> forall w, guardedLanguage A s w <-> guardedLanguage B t w.
  Proof. split; [apply bisimilar_sound | apply bisimilar_complete]. Qed.
End Bisimulation.
