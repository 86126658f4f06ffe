(** iter(h): follows h until it exits, and is ⊥ where it never does. *)
From Coq Require Import List.
From CfGkat Require Export Finite Loop.
Import ListNotations.

Section Iteration.
  Context {T Exit : Type} (sameT : Comparable T) (bottom : Exit) (h : T -> Iteration T Exit).

  (** T itself may be infinite, as the labels are. *)
  Hypothesis bounded : exists all, forall x y, h x = continueWith y -> In x all.

  Definition explore '(explored, x) : Iteration (list T * T) Exit :=
    if in_dec sameT x explored then exitWith bottom
    else match h x with continueWith y => continueWith (x :: explored, y) | exitWith e => exitWith e end.

  Lemma explore_stops explored x : stops explore (explored, x).
  Proof.
    destruct bounded as [all inside]. revert x.
    induction explored as [explored IH] using (well_founded_ind (extends_well_founded sameT all)).
    intros x. constructor. intros next. simpl. destruct in_dec; [easy|].
    destruct (h x) eqn:goes; [|easy]. intros [= <-]. apply IH. exists x. eauto.
  Qed.

  Definition iter x := loop explore ([], x) (explore_stops [] x).

  Inductive exits : T -> Exit -> Prop :=
  | exits_now x e : h x = exitWith e -> exits x e
  | exits_later x y e : h x = continueWith y -> exits y e -> exits x e.

  Lemma exits_unfold x e : exits x e <-> match h x with continueWith y => exits y e | exitWith d => d = e end.
  Proof.
    split.
    - now intros [? ? -> | ? ? ? ->].
    - destruct (h x) eqn:goes; intros; subst; eauto using exits.
  Qed.

  Lemma exits_unique x d e : exits x d -> exits x e -> d = e.
  Proof. induction 1 as [? ? goes | ? ? ? goes]; rewrite (exits_unfold x), goes; auto. Qed.

  Lemma iter_exits x : exits x (iter x) \/ (iter x = bottom /\ forall e, ~ exits x e).
  Proof.
    (* Each explored element leads to another or to the current one, so meeting one again closes a cycle. *)
    apply (loop_invariant explore
      (fun '(explored, y) => (forall e, exits x e <-> exits y e) /\
         forall u, In u explored -> exists v, h u = continueWith v /\ In v (y :: explored))
      (fun r => exits x r \/ (r = bottom /\ forall e, ~ exits x e))); [|easy].
    intros [explored y] [alike closed]. simpl. destruct in_dec as [again|_].
    - right. split; [easy|]. intros e out%alike.
      assert (trapped : forall u, exits u e -> ~ In u explored).
      { clear out. induction 1 as [|? ? ? goes]; intros (v & goes' & inside)%closed; [congruence|].
        rewrite goes in goes'. injection goes' as ->. destruct inside as [<-|]; tauto. }
      exact (trapped y out again).
    - destruct (h y) as [z|e] eqn:goes.
      + split; [intros e; now rewrite alike, (exits_unfold y), goes|].
        intros u [<- | (v & ? & ?)%closed]; [exists z | exists v]; simpl; auto.
      + left. now apply alike, exits_now.
  Qed.

  Lemma iter_unfold x : iter x = match h x with continueWith y => iter y | exitWith e => e end.
  Proof.
    pose proof (exits_unfold x) as unfolded. pose proof (iter_exits x) as here. destruct (h x) as [y|e].
    - destruct here as [out%unfolded | [-> never]], (iter_exits y) as [out' | [-> never']]; try easy.
      + eauto using exits_unique.
      + now apply never' in out.
      + now apply unfolded, never in out'.
    - destruct here as [out%unfolded | [_ never]]; [easy|]. now destruct (never e); apply unfolded.
  Qed.

  (** With [iter_unfold], this makes [iter] the least fixed point. *)
  Lemma iter_least x : iter x <> bottom -> stops h x.
  Proof.
    destruct (iter_exits x) as [out | []]; [intros _ | easy].
    induction out; constructor; intros z goes; [congruence|]. now replace z with y by congruence.
  Qed.
End Iteration.
