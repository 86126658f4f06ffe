(** Repeating a step that is known to stop. Fuel would do too, but a unary bound on pairs of states fills the memory. *)

Inductive Iteration (T Exit : Type) := continueWith (x : T) | exitWith (e : Exit).
Arguments continueWith {T Exit}.
Arguments exitWith {T Exit}.

Section Loop.
  Context {T Exit : Type} (step : T -> Iteration T Exit).

  Definition stops := Acc (fun y x => step x = continueWith y).

  Fixpoint loop x (proof : stops x) : Exit :=
    match step x as next return step x = next -> Exit with
    | continueWith y => fun goes => loop y (Acc_inv proof goes)
    | exitWith e => fun _ => e
    end eq_refl.

  Lemma loop_invariant (invariant : T -> Prop) (result : Exit -> Prop) :
    (forall x, invariant x -> match step x with continueWith y => invariant y | exitWith e => result e end) ->
    forall x proof, invariant x -> result (loop x proof).
  Proof.
    intros kept. fix again 2. intros x [next] holds. specialize (kept x holds). simpl.
    generalize (eq_refl (step x)). revert kept. generalize (step x) at 1 3 4.
    intros [y|e] kept goes; [now apply again | exact kept].
  Qed.
End Loop.
