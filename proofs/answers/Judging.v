(* Checks [can_judge]: a controller tests only stores with a cap, and plays the opponent only without coins. *)
From Megcert Require Export Facts.

(* The rest of the work is passed on as [next], so that a deep tree needs no deep stack. *)
Fixpoint tests_only (may_test : nat -> bool) (t : tree) (next : unit -> bool) :=
  match t with
  | Leaf _ => next tt
  | Test d _ below rest => may_test d && tests_only may_test below (fun _ => tests_only may_test rest next)
  | Sum factors _ below rest =>
      forallb (fun d => (nth d factors 0 =? 0) || may_test d) (seq 0 (length factors)) &&
      tests_only may_test below (fun _ => tests_only may_test rest next)
  end.

Lemma tests_only_sound may_test t : forall next, tests_only may_test t next = true ->
  next tt = true /\ forall d, tests t d -> may_test d = true.
Proof.
  induction t as [|tested ? ? Below ? Rest|factors ? ? Below ? Rest]; simpl; intros next; [easy|..];
    intros [May [[? ?]%Rest ?]%Below]%andb_prop; (split; [easy|]); intros d [Here|[]]; auto; [congruence|].
  rewrite forallb_forall in May. specialize (May d). rewrite in_seq in May.
  destruct (le_lt_dec (length factors) d); [now rewrite nth_overflow in Here|lia].
Qed.

Definition check_judged (c : context) (q : question) (n : nat) :=
  match nth_error (controllers c) n with
  | Some (Table t) =>
      need (forallb (fun p => match tree_at t p with
                              | Some cases => tests_only (fun d => is_some (cap_of q d)) cases (fun _ => true)
                              | None => true
                              end) (upto (places t))) "capacity: a level that is read has no cap";;
      need (same_player (plays_for t) Controller || negb (has_coins c))
        "follows: under fair chance, no given opponent is checked"
  | Some (Walk _ _) => Ok tt
  | None => malformed "answer.controller"
  end.

Lemma check_judged_sound c q n u : sane c -> check_judged c q n = Ok u ->
  exists controller, nth_error (controllers c) n = Some controller /\ can_judge (the_game c) q controller.
Proof.
  unfold check_judged. intros Sane H. destruct (nth_error _ n) as [[t|]|]; [eexists; split; [easy|]..|easy]; [|easy].
  obtain H as Trees. apply need_ok in H. split.
  - intros p cases d P%(proj1 (all_upto _ _) Trees) E Tests N. rewrite E in P.
    apply (proj2 (tests_only_sound _ _ _ P)) in Tests. unfold cap_of in Tests. now rewrite N in Tests.
  - intros Side. rewrite Side in H. now apply (coins_sane c Sane), negb_true_iff.
Qed.
