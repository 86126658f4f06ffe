(** The finite At and I of some tests, and why trace equivalence over them is trace equivalence. *)
From Coq Require Import Lia.
From CfGkat Require Export Indistinguishable Table.

Section Alphabet.
  Context (qs : list Test).

  Definition tests := nodup Nat.eq_dec (flat_map (fun b => match b with Primitive t => [t] | _ => [] end) qs).
  Definition indicators := nodup Nat.eq_dec (flat_map (fun b => match b with Equals x _ => [x] | _ => [] end) qs).

  Definition comparisons :=
    nodup (samePair Nat.eq_dec Z.eq_dec) (flat_map (fun b => match b with Equals x v => [(x, v)] | _ => [] end) qs).

  Definition valuesIn (pairs : list (Name * Z)) x := map snd (filter (fun '(y, _) => Nat.eqb y x) pairs).

  Definition fresh := Z.succ (fold_right Z.max 0%Z (map snd comparisons)).

  (* Each [let] keeps the extracted code from collecting its list again at every step. *)
  Definition alphabet : Alphabet :=
    let ts := tests in let xs := indicators in let values := valuesIn comparisons in let other := fresh in
    let read := lookup Z.eq_dec values other xs in {|
      Atom := Table bool_dec (fun _ => [true]) false ts;
      Valuation := Table Z.eq_dec values other xs;
      holds := lookup bool_dec _ false ts;
      value := read;
      assign i x v := tabulate Z.eq_dec values other xs (assign unbounded (read i) x v) |}.

  Definition atoms : list (Atom alphabet) := elements _ _.
  Definition valuations : list (Valuation alphabet) := elements _ _.

  #[export] Instance finite_valuations : Finite (Valuation alphabet) := finite_among _ _.

  Definition restrictAtom (a : Atom unbounded) : Atom alphabet := tabulate _ _ _ _ a.
  Definition restrictValuation (i : Valuation unbounded) : Valuation alphabet := tabulate _ _ _ _ i.

  Lemma restrictAtom_alike a : alikeAtoms qs a (restrictAtom a).
  Proof.
    intros t asked. unfold restrictAtom. simpl. rewrite lookup_tabulate; [now destruct (a t)|].
    apply nodup_In, in_flat_map. exists (Primitive t). simpl. auto.
  Qed.

  Lemma below_fresh x v : In (x, v) comparisons -> (v < fresh)%Z.
  Proof.
    unfold fresh. induction comparisons as [|? ? IH]; [easy|]. intros [-> | ?%IH]; simpl; lia.
  Qed.

  Lemma restrictValuation_alike i : alikeValuations qs i (restrictValuation i).
  Proof.
    intros x v asked. unfold restrictValuation. simpl.
    rewrite lookup_tabulate by (apply nodup_In, in_flat_map; exists (Equals x v); simpl; auto).
    assert (compared : In (x, v) comparisons) by (apply nodup_In, in_flat_map; exists (Equals x v); simpl; auto).
    unfold normal, member. destruct in_dec as [|other]; [easy|]. pose proof (below_fresh x v compared).
    destruct (Z.eqb_spec fresh v); [lia|]. apply Z.eqb_neq. intros <-.
    apply other, (in_map snd _ (x, i x)), filter_In. now rewrite Nat.eqb_refl.
  Qed.

  Lemma alphabet_lawful : lawful alphabet qs.
  Proof.
    intros i x v y u asked. symmetry.
    exact (restrictValuation_alike (assign unbounded (value alphabet i) x v) y u asked).
  Qed.

  Fixpoint mapAtoms {X Y} (f : Atom X -> Atom Y) (w : GuardedWord X) : GuardedWord Y :=
    match w with last a => last (f a) | prefix a p w => prefix (f a) p (mapAtoms f w) end.

  Lemma traceEquivalent_transfer {X Y} (f : Atom X -> Atom Y) (g : Valuation X -> Valuation Y) e1 e2 :
    lawful X qs -> lawful Y qs -> incl (questions e1) qs -> incl (questions e2) qs ->
    (forall a, alikeAtoms qs a (f a)) -> (forall i, alikeValuations qs i (g i)) ->
    traceEquivalent Y e1 e2 -> traceEquivalent X e1 e2.
  Proof.
    intros ? ? ? ? ? ? equivalent i w. assert (alikeWords qs w (mapAtoms f w)) by (induction w; simpl; auto).
    now rewrite !(indistinguishable qs _ i (g i) w (mapAtoms f w)).
  Qed.

  Theorem alphabet_suffices e f : incl (questions e) qs -> incl (questions f) qs ->
    (traceEquivalent alphabet e f <-> traceEquivalent unbounded e f).
  Proof.
    pose proof alphabet_lawful. intros ? ?. split.
    - apply (traceEquivalent_transfer restrictAtom restrictValuation);
        auto using unbounded_lawful, restrictAtom_alike, restrictValuation_alike.
    - now apply (@traceEquivalent_transfer alphabet unbounded (holds alphabet) (value alphabet)).
  Qed.
End Alphabet.
