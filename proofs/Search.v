(** Depth-first search of a finite graph. *)
From Coq Require Import List.
From CfGkat Require Export Finite Loop.
Import ListNotations.

Section Search.
  (** [visit] gives the successors of a node, or [None] if the node is bad. *)
  Context {T : Type} `{Finite T} (visit : T -> option (list T)).

  Definition closed (P : T -> Prop) := forall x, P x -> exists next, visit x = Some next /\ Forall P next.

  Definition advance '(seen, pending) : Iteration (list T * list T) bool :=
    match pending with
    | [] => exitWith true
    | x :: rest =>
        if in_dec same x seen then continueWith (seen, rest)
        else match visit x with Some next => continueWith (x :: seen, next ++ rest) | None => exitWith false end
    end.

  Lemma advance_stops seen pending : stops advance (seen, pending).
  Proof.
    destruct listed as [all complete]. revert pending.
    induction seen as [seen IH] using (well_founded_ind (extends_well_founded same all)).
    induction pending as [|x rest]; constructor; intros next; simpl; [easy|].
    destruct in_dec; [now intros [= <-]|].
    destruct (visit x); [|easy]. intros [= <-]. apply IH. now exists x.
  Qed.

  (** Whether no bad node can be reached from [root]. *)
  Definition safe root := loop advance ([], [root]) (advance_stops [] [root]).

  Lemma safe_sound root : safe root = true -> exists P, closed P /\ P root.
  Proof.
    apply (loop_invariant advance
      (fun '(seen, pending) => let known x := In x seen \/ In x pending in
         known root /\ forall x, In x seen -> exists next, visit x = Some next /\ Forall known next)
      (fun r => r = true -> exists P, closed P /\ P root)); [|simpl; tauto].
    intros [seen [|x rest]] [rooted done]; simpl in *.
    - intros _. exists (fun x => In x seen \/ False). split; [intros x [?|[]]|]; auto.
    - destruct in_dec; [|destruct (visit x) as [next|] eqn:visited; [|easy]].
      + split; [intuition congruence|]. intros y (next & ? & known)%done. exists next. split; [easy|].
        revert known. apply Forall_impl. intuition congruence.
      + simpl. split; [rewrite in_app_iff; tauto|]. intros y [<- | (next' & ? & known)%done].
        * exists next. rewrite Forall_forall. auto using in_or_app.
        * exists next'. split; [easy|]. revert known. apply Forall_impl. intros z. rewrite in_app_iff. tauto.
  Qed.

  Lemma safe_complete P root : closed P -> P root -> safe root = true.
  Proof.
    intros kept rooted.
    apply (loop_invariant advance (fun '(_, pending) => Forall P pending) (fun r => r = true)); [|auto].
    intros [seen ?] [|x rest good others]; simpl; [easy|]. destruct in_dec; [easy|].
    destruct (kept x good) as (next & -> & ?). now apply Forall_app.
  Qed.
End Search.
