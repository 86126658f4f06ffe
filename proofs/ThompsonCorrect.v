(** Thompson's construction preserves the continuation semantics. *)
From CfGkat Require Export ThompsonLoop.

Lemma NoDup_append {T} (xs ys : list T) : NoDup (xs ++ ys) -> NoDup xs /\ NoDup ys /\ forall x, In x xs -> ~ In x ys.
Proof.
  induction xs as [|x xs IH]; simpl; [repeat split; auto using NoDup_nil|].
  rewrite !NoDup_cons_iff, in_app_iff. intros [new (? & ? & ?)%IH]. intuition (subst; eauto).
Qed.

Section Correct.
  Context {X : Alphabet} `{Finite (Valuation X)}.

  Definition atStart {S} (A : Thompson X S) := dynamicsSemantics (inner A) (iota A).
  Definition atLabel {S} (A : Thompson X S) l := dynamicsSemantics (inner A) (entry (entries A) l).

  Lemma labels_rewire {S T} (change : Dynamics X S -> Dynamics X T) hs : map fst (rewire change hs) = map fst hs.
  Proof. induction hs as [|[]]; simpl; congruence. Qed.

  Lemma labels_construct e : map fst (entries (construct e)) = labels e.
  Proof.
    unfold labels. induction e; simpl; try easy; rewrite ?map_app, !labels_rewire; congruence.
  Qed.

  Lemma semantics_undefined {S} (d : S -> Dynamics X S) : equal (dynamicsSemantics d (fun _ _ => undefined)) empty.
  Proof. split; [apply runs_undefined | easy]. Qed.

  Lemma semantics_emit {S} (d : S -> Dynamics X S) k : equal (dynamicsSemantics d (emit k)) (immediately k).
  Proof. intros i w c. apply runs_continue. Qed.

  Lemma semantics_append {S} (d : S -> Dynamics X S) hs ks l : (forall l, In l (map fst hs) -> ~ In l (map fst ks)) ->
    equal (dynamicsSemantics d (entry (hs ++ ks) l))
          (union (dynamicsSemantics d (entry hs l)) (dynamicsSemantics d (entry ks l))).
  Proof.
    intros apart i w c. pose proof (runs_undefined d w c). unfold union, dynamicsSemantics.
    induction hs as [|[m h] hs IH]; simpl in *; [tauto|].
    destruct (Nat.eqb_spec m l); [rewrite (entry_absent ks) by auto; tauto | auto].
  Qed.

  Section Sum.
    Context {S T : Type} (A1 : Thompson X S) (A2 : Thompson X T).

    Lemma sum_right change h0 h h' : wiring inr keep h h' ->
      equal (dynamicsSemantics (inner (sum A1 A2 change h0)) h') (dynamicsSemantics (inner A2) h).
    Proof. now apply semantics_kept. Qed.

    Lemma sum_label change h0 l : (forall l, In l (map fst (entries A1)) -> ~ In l (map fst (entries A2))) ->
      equal (atLabel (sum A1 A2 change h0) l)
            (union (dynamicsSemantics (inner (sum A1 A2 change h0)) (entry (rewire change (entries A1)) l))
                   (atLabel A2 l)).
    Proof.
      intros apart. unfold atLabel at 1. cbn [entries sum]. rewrite semantics_append by now rewrite !labels_rewire.
      apply union_proper; [easy|]. now apply sum_right, wiring_entry.
    Qed.

    Lemma branching_left b h h' : wiring inl keep h h' ->
      equal (dynamicsSemantics (inner (branching b A1 A2)) h') (dynamicsSemantics (inner A1) h).
    Proof. now apply semantics_kept. Qed.

    Lemma branching_start b : equal (atStart (branching b A1 A2)) (either b (atStart A1) (atStart A2)).
    Proof.
      unfold atStart. rewrite <- (branching_left b _ _ (wiring_renamed _ _)).
      rewrite <- (sum_right (renamed inl) (iota (branching b A1 A2)) _ _ (wiring_renamed _ _)).
      intros i w c. unfold either, dynamicsSemantics. simpl. now destruct booleanSemantics.
    Qed.

    Let next := renamed (@inr S T) (iota A2).

    Lemma wiring_sequence h : wiring inl (connect id next) h (uniformContinuation (renamed inl h) next).
    Proof. intros i a. unfold uniformContinuation, renamed. now destruct (h i a) as [|[]|]. Qed.

    Lemma sequence_left h h' : wiring inl (connect id next) h h' ->
      equal (dynamicsSemantics (inner (sequence A1 A2)) h') (sequencing (dynamicsSemantics (inner A1) h) (atStart A2)).
    Proof.
      intros own.
      transitivity (sequencing (dynamicsSemantics (inner A1) h) (dynamicsSemantics (inner (sequence A1 A2)) next)).
      - intros i w c.
        rewrite (semantics_connected inl (inner A1) (inner (sequence A1 A2)) _ _ h h' (fun s => wiring_sequence _) own).
        apply or_iff_compat_l. split; [now intros (e & ? & ? & ->) | now exists c].
      - apply sequencing_proper; [easy | now apply sum_right].
    Qed.
  End Sum.

  Lemma construct_start e : equal (atStart (construct e)) (fromStart e).
  Proof.
    induction e as [b|p| |e IHe f IHf|b e IHe f IHf|b e IHe| | | |]; cbn [construct fromStart];
      try apply semantics_emit.
    - intros i w c. unfold atStart, either, dynamicsSemantics. simpl.
      destruct booleanSemantics; [apply runs_continue | split; [apply runs_undefined | easy]].
    - intros i w c. split; [|now intros (a & a' & -> & ->); exists tt, i].
      destruct w; [easy|]. intros (s & j & [= <- _ <-] & (a' & -> & ->)%runs_continue). eauto.
    - rewrite <- IHe, <- IHf. apply sequence_left, wiring_sequence.
    - rewrite <- IHe, <- IHf. apply branching_start.
    - now apply semantics_loop.
  Qed.

  Lemma construct_label l e : NoDup (labels e) -> equal (atLabel (construct e) l) (fromLabel l e).
  Proof.
    induction e as [| | |e IHe f IHf|b e IHe f IHf|b e IHe| | | |m]; cbn [construct fromLabel]; intros once;
      try apply semantics_undefined.
    - destruct (NoDup_append (labels e) (labels f) once) as (?%IHe & ?%IHf & apart).
      etransitivity; [apply sum_label; now rewrite !labels_construct | apply union_proper; [|easy]].
      etransitivity;
        [apply sequence_left, wiring_entry, wiring_sequence | now apply sequencing_proper, construct_start].
    - destruct (NoDup_append (labels e) (labels f) once) as (?%IHe & ?%IHf & apart).
      etransitivity; [apply sum_label; now rewrite !labels_construct | apply union_proper; [|easy]].
      etransitivity; [apply branching_left, wiring_entry, wiring_renamed | easy].
    - etransitivity; [apply semantics_loop_inside, wiring_entry, wiring_loop|].
      apply floored_proper, sequencing_proper; [exact (IHe once) | apply (construct_start (While b e))].
    - unfold atLabel. simpl. destruct Nat.eqb; [apply semantics_emit | apply semantics_undefined].
  Qed.

  (** ⟦A_e⟧ = ⟦e⟧, from the start and from every label. *)
  Theorem thompson_correct e : NoDup (labels e) ->
    forall k, equal (automatonSemantics (thompson e) k) (continuationSemantics e k).
  Proof.
    intros once [l|]; cbn [continuationSemantics].
    - rewrite <- construct_label by easy. apply (semantics_kept Some); [easy | now apply wiring_entry].
    - rewrite <- construct_start. now apply (semantics_kept Some).
  Qed.
End Correct.
