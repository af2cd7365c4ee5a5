(* What the parts of a certificate prove, and what they may assume.

   A part is a function [context -> json -> result (list fact)], and [sound] says that its facts are true. The theorem
   holds for any JSON, so the reading of evidence is not trusted. *)
From Megcert Require Export Json Regions.

Record context := {
  the_game : game;
  claim : question;
  controllers : list controller;
  written : list json;        (* the controllers as the file has them, which a part may use only as a hint *)
  version : Z;
  is_fair : bool;             (* the claim has the key "chance" *)
  has_coins : bool;
  has_gadgets : bool;         (* an opponent's part is about a larger game, which chance/Gadgets.v builds *)
  leaving : Z -> list Z }.    (* the edges of each state, in order *)

Definition sane_game (g : game) :=
  (forall d, (d < stores g)%nat -> 0 <= error g d /\ 0 <= spread g d /\ 0 < per_round g d) /\
  (forall d e, (d < stores g)%nat -> within (edges g) e -> fst (weight g d e) <= snd (weight g d e)) /\
  (forall e, within (edges g) e -> within (states g) (source g e) /\ within (states g) (target g e)) /\
  (forall v, within (states g) v -> (exists e, leaves g v e) /\ (coin g v = true -> owner g v = Opponent)).

Definition sane_table (g : game) (t : table) :=
  (forall r, In r (first_places t) -> within (places t) r) /\
  forall p, within (places t) p ->
    within (states g) (state_at t p) /\
    forall m, In m (moves_at t p) ->
      leaves g (state_at t p) (move_edge m) /\ within (places t) (move_head m) /\
      state_at t (move_head m) = target g (move_edge m).

(* Without gadgets, no priority is odd, or each coin has the priority 0 or only one edge. *)
Definition gadgetless (g : game) :=
  (forall v, within (states g) v -> 0 <= priority g v) /\
  ((forall v, within (states g) v -> Z.even (priority g v) = true) \/
   forall v, within (states g) v -> coin g v = true ->
     priority g v = 0 \/ forall e e', leaves g v e -> leaves g v e' -> e = e').

Definition overflows_unfilled (g : game) :=
  forall d e, (d < stores g)%nat -> within (edges g) e -> overflows g d = true -> refills g d e = false.

Record sane (c : context) : Prop := {
  game_sane : sane_game (the_game c);
  refills_sane : overflows_unfilled (the_game c);
  leaving_sane : forall v e, In e (leaving c v) <-> leaves (the_game c) v e;
  tables_sane : forall t, In (Table t) (controllers c) -> sane_table (the_game c) t;
  coins_sane : has_coins c = false -> forall v, within (states (the_game c)) v -> coin (the_game c) v = false;
  gadgets_sane : has_gadgets c = false -> gadgetless (the_game c) }.

(** * Facts *)

Inductive finding :=
| Won (state : Z)
| Lost (state : Z)
| Kept (number : nat) (root : Z) (floor : list Z)     (* this table prevails from this place, for either player *)
| Walked (number : nat)                               (* this walk prevails *)
| Refuted (number : nat)                              (* this controller does not win from the game's starts *)
| Region (who : player) (state : Z) (covers : box -> bool).    (* this player wins from all levels in such a box *)
Definition fact := (question * finding)%type.

Definition prevails_from g q (s : strategy) (root : place s) (floor : levels) :=
  match side s with
  | Controller => exists any, forall start, may_start g q any start -> controller_prevails g q any s root start floor
  | Opponent => forall any, opponent_prevails g q any s root (credit g q any)
  end.

Definition true_fact (c : context) (f : fact) :=
  let g := the_game c in
  let q := fst f in
  match snd f with
  | Won v => exists any, wins_with g q any v
  | Lost v => forall any, ~ wins_with g q any v
  | Kept n root floor => exists t, nth_error (controllers c) n = Some (Table t) /\
      prevails_from g q (table_strategy t) root (fun d => nth d floor 0)
  | Walked n => exists prefix cycle, nth_error (controllers c) n = Some (Walk prefix cycle) /\
      prevails_from g q (walk_strategy g prefix cycle) (unrolled prefix ++ unrolled cycle) (fun _ => 0)
  | Refuted n => exists t, nth_error (controllers c) n = Some (Table t) /\
      ~ wins_by g q (table_strategy t) (fun _ => 0) (starts g)
  | Region who v covers => forall b x, covers b = true -> contains (stores g) b x ->
      if who then wins_at g q v x else ~ wins_at g q v x
  end.

Definition sound (part : context -> json -> result (list fact)) :=
  forall c j facts, sane c -> part c j = Ok facts -> forall f, In f facts -> true_fact c f.

(** * What most parts read *)

Definition cap_of (q : question) d := nth d (caps q) None.
Definition credit_of (q : question) d := nth d (credits q) None.
(* The low end and the high end of an edge's amount. None is a refill that no cap stops. *)
Definition least_amount g q d e := if refills g d e then cap_of q d else Some (low g q d e).
Definition most_amount g q d e := if refills g d e then cap_of q d else Some (high g q d e).

Definition same_mean a b :=
  match a, b with
  | Energy, Energy | Ignored, Ignored => true
  | AtLeast p q, AtLeast p' q' => (p =? p') && (q =? q')
  | _, _ => false
  end.
Definition same_question a b :=
  same same_amount (credits a) (credits b) && same same_amount (caps a) (caps b) && same same_mean (means a) (means b).

Lemma same_question_eq a b : same_question a b = true -> a = b.
Proof.
  destruct a, b. unfold same_question. simpl.
  intros [[->%(same_eq _ same_amount_eq) ->%(same_eq _ same_amount_eq)]%andb_prop M]%andb_prop.
  f_equal. revert M. apply same_eq. intros [] []; simpl; try easy. intros; f_equal; lia.
Qed.

Definition sane_terms (g : game) (q : question) := forall d, (d < stores g)%nat ->
  (forall c, cap_of q d = Some c -> 0 <= c) /\
  (forall e, within (edges g) e -> low g q d e <= high g q d e).

Definition terms_fit (g : game) (q : question) := all_stores g (fun d =>
  at_most (Some 0) (cap_of q d) && match nth d (means q) Energy with AtLeast _ r => 0 <? r | _ => true end).

Lemma terms_fit_sane g q : sane_game g -> terms_fit g q = true -> sane_terms g q.
Proof.
  intros (S & W & _) F d D. apply (proj1 (all_stores_iff _ _) F) in D as F'. apply andb_prop in F' as [C M]. split.
  - intros c E. rewrite E in C. simpl in C. lia.
  - intros e E. specialize (W d e D E). destruct (S d D) as (_ & _ & R). unfold low, high, reweighted.
    destruct (nth d (means q) Energy) as [|p r|]; try lia. cbv zeta. set (k := Z.gcd _ _).
    destruct (Z.eq_dec k 0) as [->|]; [now rewrite !Zdiv_0_r|]. assert (0 <= k) by apply Z.gcd_nonneg.
    apply Z.div_le_mono; [lia|]. assert (0 < r * per_round g d) by nia. nia.
Qed.

(* The keys "cap" and "threshold" of a part or of the claim, with these credits. *)
Definition read_terms (g : game) (j : json) (credit : list (option Z)) :=
  do cap <- read (or_null (per_store g an_amount)) j "cap";
  do mean <- read (or_null (per_store g a_mean)) j "threshold";
  let q := {| credits := credit;
              caps := match cap with Some l => l | None => repeat None (stores g) end;
              means := match mean with Some l => l | None => repeat Energy (stores g) end |} in
  need (terms_fit g q) "malformed cap or threshold";; Ok q.

Lemma read_terms_sane g j credit q : sane_game g -> read_terms g j credit = Ok q -> sane_terms g q /\
  credits q = credit.
Proof. intros S H. do 2 pass H. obtain H as F. injection H as <-. auto using terms_fit_sane. Qed.

(* The format gives no meaning to a mean payoff of a store that is refilled or that overflows. *)
Definition means_allowed (g : game) (q : question) :=
  need (all_stores g (fun d =>
    match nth d (means q) Energy with
    | Energy => true
    | AtLeast p _ => (p =? 0) || negb (overflows g d || existsb (refills g d) (upto (edges g)))
    | Ignored => negb (overflows g d)
    end)) "refill or overflow: such a store has no mean payoff".

(* The table that the key "controller" of a part names. *)
Definition read_table (c : context) (j : json) :=
  do n <- read (small_index (length (controllers c))) j "controller";
  match nth_error (controllers c) n with Some (Table t) => Ok (n, t) | _ => malformed "controller: it has no moves" end.

Lemma read_table_ok c j n t : sane c -> read_table c j = Ok (n, t) ->
  nth_error (controllers c) n = Some (Table t) /\ sane_table (the_game c) t.
Proof.
  intros S H. step H as m E. destruct (nth_error _ m) as [[]|] eqn:N; try easy. injection H as <- <-.
  eauto using tables_sane, nth_error_In.
Qed.
