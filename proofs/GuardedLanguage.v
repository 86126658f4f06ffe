(** Laws of guarded words and indexed families. *)
From Coq Require Import Lia.
From Coq Require Export Morphisms Setoid.
From CfGkat Require Export Semantics.

Arguments GuardedWord : clear implicits.
Arguments Continuation : clear implicits.
Arguments IndexedFamily : clear implicits.
Arguments LabeledFamily : clear implicits.

Section Laws.
  Context {X : Alphabet}.
  Implicit Types (u v w : GuardedWord X) (G H : IndexedFamily X).

  Fixpoint actions w := match w with last _ => 0 | prefix _ _ w => S (actions w) end.

  Lemma coalesce_first u v w : coalesce u v w -> first u = first w.
  Proof. now destruct 1. Qed.

  Lemma coalesce_actions u v w : coalesce u v w -> actions w = actions u + actions v.
  Proof. induction 1; simpl; lia. Qed.

  Lemma coalesce_unit w : exists a, coalesce w (last a) w.
  Proof. induction w as [a|? ? ? [a ?]]; exists a; [apply (coalesce_last (last a)) | now constructor]. Qed.

  Lemma coalesce_unit_only u a w : coalesce u (last a) w -> u = w.
  Proof. remember (last a) as v. induction 1; subst; [easy | f_equal; auto]. Qed.

  Definition equal G H := forall i w c, G i w c <-> H i w c.

  #[export] Instance equal_equivalence : Equivalence equal.
  Proof. unfold equal. split; [easy | easy | intros G H K GH HK i w c; now rewrite GH]. Qed.

  #[export] Instance union_proper : Proper (equal ==> equal ==> equal) union.
  Proof. intros G G' g H H' h i w c. unfold union. now rewrite (g i), (h i). Qed.

  #[export] Instance either_proper b : Proper (equal ==> equal ==> equal) (either b).
  Proof. intros G G' g H H' h i w c. unfold either. now destruct booleanSemantics. Qed.

  #[export] Instance floored_proper : Proper (equal ==> equal) floored.
  Proof. intros G G' g i w c. unfold floored, equal in *. now setoid_rewrite g. Qed.

  #[export] Instance sequencing_proper : Proper (equal ==> equal ==> equal) sequencing.
  Proof. intros G G' g H H' h i w c. unfold sequencing, equal in *. setoid_rewrite g. now setoid_rewrite h. Qed.

  Lemma sequencing_empty H : equal (sequencing empty H) empty.
  Proof. firstorder. Qed.

  Lemma floored_empty : equal (floored empty) empty.
  Proof. firstorder. Qed.

  (** The rules of a loop whose body has the traces [body]. *)
  Definition turn b body G := either b (floored (sequencing body G)) (immediately acc).

  Lemma turn_closed b body : included (turn b body (leastFamily (turn b body))) (leastFamily (turn b body)).
  Proof.
    intros i w c trace G closed. apply closed. unfold turn, either in *. destruct booleanSemantics; [|easy].
    destruct trace as (d & [(u & j & v & ? & again & ?) | ?] & ->); exists d; split; try easy; [left | now right].
    exists u, j, v. auto using (again G).
  Qed.

  Lemma flatten_included (G H : LabeledFamily X) :
    (forall k, included (G k) (H k)) -> forall k i w, flatten G k i w -> flatten H k i w.
  Proof. unfold included. induction 2; eauto using flatten_acc, flatten_ret, flatten_jmp. Qed.

  Lemma flatten_equal (G H : LabeledFamily X) :
    (forall k, equal (G k) (H k)) -> forall k i w, flatten G k i w <-> flatten H k i w.
  Proof. intros same. split; apply flatten_included; intros ? ? ? ?; apply same. Qed.
End Laws.
