(** Functions from a few names to a few values each, as a finite type. *)
From CfGkat Require Export Finite Semantics.

Section Table.
  Context {V : Type} (sameV : Comparable V) (options : Name -> list V) (default : V).

  Let choices x := default :: options x.

  Fixpoint rows (names : list Name) : list (list V) :=
    match names with
    | [] => [[]]
    | x :: rest => flat_map (fun row => map (fun v => v :: row) (choices x)) (rows rest)
    end.

  Definition Table names := Among (list_eq_dec sameV) (rows names).

  Definition normal x v := if member sameV v (options x) then v else default.

  Lemma row_listed f names : member (list_eq_dec sameV) (map (fun x => normal x (f x)) names) (rows names) = true.
  Proof.
    apply member_In. induction names as [|x rest IH]; [now left|]. apply in_flat_map. eexists. split; [exact IH|].
    apply (in_map (fun v => v :: _)). unfold normal, member. destruct in_dec; [now right | now left].
  Qed.

  (** [f] on [names], with [default] for each value that is no option. *)
  Definition tabulate names f : Table names := exist _ _ (row_listed f names).

  Fixpoint find names (row : list V) x :=
    match names, row with y :: names, v :: row => if Nat.eqb y x then v else find names row x | _, _ => default end.

  Definition lookup names (table : Table names) := find names (proj1_sig table).

  Lemma lookup_tabulate names f x : In x names -> lookup names (tabulate names f) x = normal x (f x).
  Proof.
    unfold lookup. simpl. induction names as [|y rest]; [easy|]. simpl.
    destruct (Nat.eqb_spec y x) as [->|]; tauto.
  Qed.
End Table.
