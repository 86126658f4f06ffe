(** The loop case of Thompson's construction: its start dynamics has the least traces that keep the loop's rules. *)
From Coq Require Import Lia Wf_nat.
From CfGkat Require Export Wiring.

Section Loop.
  Context {X : Alphabet} `{Finite (Valuation X)} {S : Type} (b : Test) (A : Thompson X S).

  Let head := iteratedStartDynamics (iota A) b.
  Let L := looping b A.
  Let body := dynamicsSemantics (inner A) (iota A).
  Let whole := dynamicsSemantics (inner L) (iota L).

  Lemma wiring_loop h : wiring id (connect floor (iota L)) h (flooredDynamics (uniformContinuation h head)).
  Proof. intros i a. unfold flooredDynamics, uniformContinuation. now destruct (h i a) as [|[]|]. Qed.

  Lemma loop_never_breaks w : forall h i c, dynamicsSemantics (inner L) (flooredDynamics h) i w c -> floor c = c.
  Proof.
    induction w as [a|a p w IH]; intros h i c.
    - unfold dynamicsSemantics, flooredDynamics. simpl. now destruct (h i a) as [|[]|]; intros [= <-].
    - intros (s & j & _ & trace). exact (IH _ _ _ trace).
  Qed.

  Lemma semantics_loop_inside h h' : wiring id (connect floor (iota L)) h h' ->
    equal (dynamicsSemantics (inner L) h') (floored (sequencing (dynamicsSemantics (inner A) h) whole)).
  Proof.
    intros own i w c. rewrite (semantics_connected id (inner A) (inner L) _ _ h h' (fun s => wiring_loop _) own). split.
    - intros [(u & j & v & ? & after & ?) | (e & ? & ? & ->)].
      + exists c. split; [left; eauto 6 | symmetry; exact (loop_never_breaks _ _ _ _ after)].
      + exists e. split; [now right | easy].
    - intros (e & [(u & j & v & ? & after & ?) | []] & ->); [left | right; eauto].
      rewrite (loop_never_breaks _ _ _ _ after). eauto 6.
  Qed.

  Lemma head_unfold i a :
    head i a = if booleanSemantics b i a then uniformContinuation (iota A) head i a else continue (acc i).
  Proof.
    unfold head at 1, iteratedStartDynamics. rewrite iter_unfold. unfold loopHead at 1, uniformContinuation.
    destruct booleanSemantics; [|easy]. now destruct (iota A i a) as [|[]|].
  Qed.

  Lemma loop_fixed : equal whole (turn b body whole).
  Proof.
    intros i w c. unfold turn, either, body. pose proof (head_unfold i (first w)) as unfolded.
    destruct booleanSemantics; [rewrite <- (semantics_loop_inside _ _ (wiring_loop (iota A)) i)|];
      unfold whole, dynamicsSemantics; cbn [iota L looping]; fold head; unfold flooredDynamics; rewrite unfolded.
    - easy.
    - apply runs_continue.
  Qed.

  Lemma loop_least G : included (turn b body G) G -> included whole G.
  Proof.
    (* A turn of the body either takes an action, which shortens the word, or is one step of [iter]. *)
    intros closed i w. revert i. induction w as [w shorter] using (induction_ltof1 _ actions). intros i c trace.
    assert (ends : stops (loopHead (iota A) b (first w)) i).
    { apply (iter_least same undefined _ (loopHead_bounded _ _ _)). change (head i (first w) <> undefined).
      intros stuck.
      revert trace. unfold whole, dynamicsSemantics. cbn [iota L looping]. fold head. unfold flooredDynamics.
      rewrite stuck. apply runs_undefined. }
    revert c trace. induction ends as [i _ earlier]. intros c trace%loop_fixed. apply closed.
    unfold turn, either in *. unfold loopHead in earlier. destruct booleanSemantics; [|easy].
    destruct trace as (e & [(u & j & v & before & after & joined) | ?] & ->); exists e; split; try easy;
      [left | now right].
    exists u, j, v. repeat split; try easy. destruct joined as [v | a p u v w joined].
    - apply earlier; [|easy]. unfold body, dynamicsSemantics in before. simpl in before. now rewrite before.
    - apply shorter; [|easy]. unfold ltof. simpl. rewrite (coalesce_actions _ _ _ joined). lia.
  Qed.

  Lemma semantics_loop G : equal body G -> equal whole (leastFamily (turn b G)).
  Proof.
    intros alike. assert (turns : forall K, equal (turn b body K) (turn b G K)).
    { intros K. unfold turn. now rewrite alike. }
    intros i w c. split.
    - intros trace K closed. revert i w c trace. apply loop_least. intros i w c ?%turns. auto.
    - intros least. apply least. intros ? ? ? ?%turns. now apply loop_fixed.
  Qed.
End Loop.
