(* What the proof needs of [h], which is the game [g] with gadgets. The states of [g] keep their numbers. *)
From Megcert Require Export Facts.

Section Shape.
  (* [original] is the edge of [g] that an edge copies, and [tosses] says which states have a gadget. At a state with
     [options], the controller takes the first edge to pick the outcome itself, or the second to leave that. *)
  Variables (g h : game) (original : Z -> Z) (tosses : Z -> bool) (options : Z -> option (Z * Z)).

  Definition copies (e : Z) := target h e = target g (original e) /\ forall q d,
    low h q d e = low g q d (original e) /\ high h q d e = high g q d (original e) /\
    refills h d e = refills g d (original e).
  Definition is_free (e : Z) := forall q d, low h q d e = 0 /\ high h q d e = 0 /\ refills h d e = false.
  (* The edges of [w] are copies of those of [v]. *)
  Definition branch (v w : Z) :=
    (forall e, leaves h w e -> leaves g v (original e) /\ copies e) /\
    forall e, leaves g v e -> exists copy, leaves h w copy /\ original copy = e.

  Definition is_controllers (v w : Z) := owner h w = Controller /\ priority h w = priority g v.
  Definition offer (v w : Z) :=
    match options w with
    | None => branch v w /\ (priority h w = 0 \/ is_controllers v w)
    | Some (insist, yield) =>
        is_controllers v w /\ (forall e, In e [insist; yield] -> leaves h w e /\ is_free e /\ branch v (target h e)) /\
        owner h (target h insist) = Controller /\ Z.even (priority h (target h yield)) = true /\
        priority h (target h insist) + 1 = priority h (target h yield)
    end.

  Definition all_even := forall v, within (states g) v -> Z.even (priority g v) = true.
  Definition needs_no_gadget (v : Z) :=
    coin g v = true -> all_even \/ priority g v = 0 \/ forall e e', leaves g v e -> leaves g v e' -> e = e'.

  Definition shaped := stores h = stores g /\ overflows h = overflows g /\ forall v, within (states g) v ->
    0 <= priority g v /\ priority h v = priority g v /\ owner h v = owner g v /\
    if tosses v then owner g v = Opponent /\ forall e, leaves h v e -> is_free e /\ offer v (target h e)
    else branch v v /\ needs_no_gadget v.
End Shape.

Lemma gadgetless_shaped g : gadgetless g -> shaped g g (fun e => e) (fun _ => false) (fun _ => None).
Proof.
  intros [Natural Plain]. do 2 (split; [easy|]). intros v V. split; [auto|]. do 2 (split; [easy|]).
  split; [split; [easy|eauto]|]. intros Coin. destruct Plain; auto.
Qed.
