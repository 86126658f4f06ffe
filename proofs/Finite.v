(** Finite types, and why a search that never returns to an element ends. *)
From Coq Require Import Eqdep_dec Lia List Wf_nat.
Import ListNotations.

Definition Comparable T := forall x y : T, {x = y} + {x <> y}.

(** The list is in [Prop], so that the extracted code never builds it. *)
Class Finite T := { same : Comparable T; listed : exists all, forall x : T, In x all }.

Definition samePair {S T} (sameS : Comparable S) (sameT : Comparable T) : Comparable (S * T).
Proof. intros x y. decide equality. Defined.

#[export, refine] Instance finite_empty : Finite Empty_set := {}.
Proof. - intros []. - exists []. intros []. Defined.

#[export, refine] Instance finite_unit : Finite unit := {}.
Proof. - intros x y. decide equality. - exists [tt]. intros []. now left. Defined.

#[export, refine] Instance finite_option {T} `{Finite T} : Finite (option T) := {}.
Proof.
  - intros x y. decide equality. apply same.
  - destruct (@listed T _) as [all complete]. exists (None :: map Some all).
    intros [x|]; simpl; auto using in_map.
Defined.

#[export, refine] Instance finite_sum {S T} `{Finite S} `{Finite T} : Finite (S + T) := {}.
Proof.
  - intros x y. decide equality; apply same.
  - destruct (@listed S _) as [ss ?], (@listed T _) as [ts ?]. exists (map inl ss ++ map inr ts).
    intros [x|x]; auto using in_or_app, in_map.
Defined.

#[export, refine] Instance finite_prod {S T} `{Finite S} `{Finite T} : Finite (S * T) := { same := samePair same same }.
Proof.
  destruct (@listed S _) as [ss ?], (@listed T _) as [ts ?]. exists (list_prod ss ts).
  intros []. now apply in_prod.
Defined.

Section Members.
  Context {T : Type} (sameT : Comparable T).

  Definition member x xs := if in_dec sameT x xs then true else false.

  Lemma member_In x xs : member x xs = true <-> In x xs.
  Proof. unfold member. now destruct in_dec. Qed.

  (** The members of a list as a type. Proofs of a Boolean equation are unique without any axiom. *)
  Definition Among xs := { x | member x xs = true }.

  Lemma among_equal xs (x y : Among xs) : proj1_sig x = proj1_sig y -> x = y.
  Proof. destruct x, y. simpl. intros <-. f_equal. apply UIP_dec, Bool.bool_dec. Qed.

  Definition elements xs : list (Among xs) :=
    flat_map (fun x => match Bool.bool_dec (member x xs) true with left p => [exist _ x p] | right _ => [] end) xs.

  Lemma elements_complete xs x : In x (elements xs).
  Proof.
    destruct x as [x inside]. apply in_flat_map. exists x. split; [now apply member_In|].
    destruct Bool.bool_dec; [left; now apply among_equal | easy].
  Qed.

  #[export, refine] Instance finite_among xs : Finite (Among xs) := {}.
  Proof.
    - intros x y. destruct (sameT (proj1_sig x) (proj1_sig y)); [left; now apply among_equal | right; congruence].
    - exists (elements xs). apply elements_complete.
  Defined.

  (** One more element of [all] has been seen. *)
  Definition extends all (after before : list T) := exists x, after = x :: before /\ In x all /\ ~ In x before.

  Lemma extends_well_founded all : well_founded (extends all).
  Proof.
    set (unseen seen := filter (fun y => if in_dec sameT y seen then false else true)).
    apply (well_founded_lt_compat _ (fun seen => length (unseen seen all))).
    intros ? seen (x & -> & inside & new).
    enough (length (unseen (x :: seen) all) <= length (unseen seen all) /\
            (In x all -> length (unseen (x :: seen) all) < length (unseen seen all))) by tauto.
    clear inside. induction all as [|y all [weak strict]]; [easy|].
    unfold unseen in *. cbn [filter].
    destruct (in_dec sameT y (x :: seen)), (in_dec sameT y seen); cbn [length In] in *; intuition (subst; tauto || lia).
  Qed.
End Members.
