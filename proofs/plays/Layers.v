(* Layers show that a player's rival wins no run of a graph.

   The invariant: a run that the rival wins takes, from some point on, only links that are still live. Each layer
   gives every live link a slack of 0 or more, and those with a positive slack die. In the end none is live. *)
From Megcert Require Export Json Sequences.

(* [outcome] is the edge if a coin picks it, and else -1. [rises] bounds how much each measure may rise on the link,
   where a measure is any quantity that stays at 0 or more, and None is no bound. *)
Record link := { tail : Z;  head : Z;  outcome : Z;  rises : list (option Z) }.

Inductive rule := Rank | Floor | Drain (choice : Z -> Z) (weighting : Z -> list Z) | Coins.
Record layer := { rule_of : rule;  value_of : Z -> option Z }.

Definition parity_of (m : Z) := if Z.even m then Controller else Opponent.
Definition value (l : layer) n := match value_of l n with Some v => v | None => 0 end.

(* The most by which a sum of the measures with these factors may rise. *)
Fixpoint weighed (factors : list Z) (rises : list (option Z)) :=
  match factors, rises with
  | [], _ => Some 0
  | f :: factors, r :: rises =>
      match weighed factors rises, r with
      | Some sum, Some r => if 0 <=? f then Some (f * r + sum) else None
      | Some sum, None => if f =? 0 then Some sum else None
      | None, _ => None
      end
  | _, [] => None
  end.

Section Peeling.
  Variables (who : player) (priority_at : Z -> Z) (links : list link).

  (* The slack is -1 where the layer does not fit the link. *)
  Definition slack (l : layer) (k : link) :=
    match value_of l (tail k), value_of l (head k) with
    | Some a, Some b =>
        match rule_of l with
        | Rank => a - b
        | Floor =>
            let p := priority_at (tail k) in
            if a =? b then if a <=? p then 0 else if same_player (parity_of p) who then 1 else -1 else -1
        | Drain choice weighting =>
            let row := choice (tail k) in
            match weighed (weighting row) (rises k) with
            | Some rise => if row =? choice (head k) then a - b - rise else -1
            | None => -1
            end
        | Coins => if (0 <? a) || (0 <? b) then 1 else 0
        end
    | _, _ => -1
    end.

  (* Each node above 0 has an outcome whose live links all descend to a value above 0. *)
  Definition coins_lead_away (l : layer) (live : list link) :=
    let descends k := (0 <? value l (head k)) && (value l (head k) <? value l (tail k)) in
    let staying := grouped tail (filter' (fun k => negb (descends k)) live) in
    let away := grouped tail (filter' (fun k =>
      (0 <? value l (tail k)) &&
        forallb (fun k' => negb (outcome k' =? outcome k)) (members staying (tail k))) links) in
    forallb (fun k => (value l (tail k) <=? 0) || negb (is_empty (members away (tail k)))) live.

  Fixpoint survivors (l : layer) (live kept : list link) :=
    match live with
    | [] => Some kept
    | k :: rest => let s := slack l k in if s <? 0 then None else survivors l rest (if s =? 0 then k :: kept else kept)
    end.

  Fixpoint peel_from (layers : list layer) (live : list link) :=
    match layers with
    | [] => need (is_empty live) "exhausted: steps remain after the last layer"
    | l :: rest =>
        match survivors l live [], rule_of l with
        | None, Rank => Invalid "order: a step climbs, or its node has no value"
        | None, Floor => Invalid "parity: a step changes the floor, or the floor is too high"
        | None, _ => Invalid "potential: a step climbs, changes the weighting, or counts a refill"
        | Some kept, Coins =>
            if coins_lead_away l live then peel_from rest kept else Invalid "coin: a play may stay at a node"
        | Some kept, _ => peel_from rest kept
        end
    end.
  Definition peel layers := peel_from layers links.

  (** * Soundness, for one run with its measures *)

  Variables (run : nat -> link) (measure : nat -> nat -> Z).

  Definition joins := forall i, In (run i) links /\ head (run i) = tail (run (S i)).
  Definition measured := forall i m r, nth m (rises (run i)) None = Some r ->
    0 <= measure m i /\ measure m (S i) <= measure m i + r.
  Definition fair_run := forall k, In k links ->
    often (fun i => tail (run i) = tail k) -> often (fun i => tail (run i) = tail k /\ outcome (run i) = outcome k).

  Hypotheses (J : joins) (M : measured) (F : fair_run).

  Let lives (live : list link) := eventually (fun i => In (run i) live).

  Lemma survivors_spec l live : forall kept result, survivors l live kept = Some result ->
    incl kept result /\ forall k, In k live -> 0 <= slack l k /\ (slack l k = 0 -> In k result).
  Proof.
    induction live as [|k live IH]; simpl; intros kept result H; [injection H as <-; split; easy|].
    destruct (slack l k <? 0) eqn:N; [easy|]. apply IH in H as [I R]. split.
    - intros x X. apply I. destruct (_ =? 0); simpl; auto.
    - intros x [<-|X]; [|auto]. split; [lia|]. intros E. apply I. rewrite E. now left.
  Qed.

  Lemma weighed_bounds factors : forall rises rise (x y : levels), weighed factors rises = Some rise ->
    (forall m r, nth m rises None = Some r -> 0 <= x m /\ y m <= x m + r) ->
    0 <= dot factors x /\ dot factors y <= dot factors x + rise.
  Proof.
    induction factors as [|f factors IH]; simpl; intros rises rise x y H B; [injection H; lia|].
    destruct rises as [|r rises]; [easy|]. destruct (weighed factors rises) as [sum|] eqn:W; [|easy].
    specialize (IH _ _ (fun d => x (S d)) (fun d => y (S d)) W (fun m => B (S m))). destruct r as [r|].
    - destruct (Z.leb_spec 0 f); [|easy]. injection H as <-. specialize (B O r eq_refl). nia.
    - destruct (Z.eqb_spec f 0) as [->|]; [|easy]. injection H as <-. lia.
  Qed.

  Section Layer.
    Variables (l : layer) (live : list link).
    Hypotheses (L : lives live) (Fits : forall k, In k live -> 0 <= slack l k).
    Let v i := value l (tail (run i)).

    (* On a live link of the run, both ends have values. *)
    Ltac open_slack i I :=
      generalize (Fits _ I); unfold slack, v, value; rewrite <- ?(proj2 (J i));
      destruct (value_of l (tail (run i))) as [a|]; [|easy]; destruct (value_of l (head (run i))) as [b|]; [|easy].

    Lemma rank_settles : rule_of l = Rank -> eventually (fun i => slack l (run i) = 0).
    Proof.
      intros R. destruct (bounded (fun k => value l (tail k)) links) as [least B].
      assert (E : eventually (fun i => v (S i) = v i)).
      { apply (settles v least), (eventually_mono _ _ L). intros i I. split; [apply B, J|]. open_slack i I. rewrite R.
        lia. }
      apply (eventually_mono _ _ (eventually_and _ _ L E)). intros i [I Q]. revert Q. open_slack i I. rewrite R. lia.
    Qed.

    Lemma floor_settles m : rule_of l = Floor -> least_recurring (fun i => priority_at (tail (run i))) m ->
      parity_of m <> who -> eventually (fun i => slack l (run i) = 0).
    Proof.
      intros R [O E] Rival. destruct (constant v) as [floor C].
      { apply (eventually_mono _ _ L). intros i I. open_slack i I. rewrite R. cbv zeta.
        destruct (Z.eqb_spec a b); lia. }
      pose proof (eventually_and _ _ L C) as LC. assert (floor <= m).
      { destruct (often_and _ _ O LC 0%nat) as (i & _ & P & I & <-). open_slack i I. rewrite R, P. cbv zeta.
        destruct (a =? b), (a <=? m) eqn:?; try lia. destruct (same_player _ _) eqn:S; [|lia].
        now apply same_player_iff in S. }
      apply (eventually_mono _ _ (eventually_and _ _ LC E)). intros i [[I Q] P]. revert Q. open_slack i I.
      rewrite R. cbv zeta. destruct (a =? b), (a <=? priority_at (tail (run i))) eqn:?; lia.
    Qed.

    Lemma drain_settles choice weighting : rule_of l = Drain choice weighting ->
      eventually (fun i => slack l (run i) = 0).
    Proof.
      intros R. destruct (bounded (fun k => value l (tail k)) links) as [least B].
      set (total i := dot (weighting (choice (tail (run i)))) (fun m => measure m i)).
      assert (Step : forall i, In (run i) live -> 0 <= total i /\
        v (S i) + total (S i) + slack l (run i) <= v i + total i).
      { intros i I. unfold total. open_slack i I. rewrite R. cbv zeta. destruct (weighed _ _) eqn:W; [|easy].
        destruct (Z.eqb_spec (choice (tail (run i))) (choice (head (run i)))) as [<-|]; [|easy].
        pose proof (weighed_bounds _ _ _ (fun m => measure m i) (fun m => measure m (S i)) W (M i)). lia. }
      assert (E : eventually (fun i => v (S i) + total (S i) = v i + total i)).
      { apply (settles (fun i => v i + total i) least), (eventually_mono _ _ L). intros i I.
        specialize (Step i I). specialize (Fits _ I). specialize (B _ (proj1 (J i))). fold (v i) in B. lia. }
      apply (eventually_mono _ _ (eventually_and _ _ L E)). intros i [I Q].
      specialize (Step i I). specialize (Fits _ I). lia.
    Qed.

    (* A node above 0 that recurs is followed by a lower one that recurs, so none does. *)
    Lemma no_node_recurs : coins_lead_away l live = true ->
      forall height, 0 < height -> ~ often (fun i => v i = height).
    Proof.
      intros A height. induction height as [height IH] using (well_founded_ind (Z.lt_wf 0)). intros Pos O.
      destruct (pigeonhole live (fun k i => run i = k /\ v i = height)) as (k & K & Ok).
      { apply (often_mono _ _ (often_and _ _ O L)). intros i []. eauto. }
      assert (V : value l (tail k) = height) by now destruct (Ok 0%nat) as (i & _ & <- & ?).
      unfold coins_lead_away in A. rewrite forallb_forall in A. specialize (A k K).
      destruct (members _ (tail k)) as [|way] eqn:W; [simpl in A; lia|]. clear A.
      assert (Way : In way (way :: l0)) by now left. rewrite <- W, in_members, filter'_eq, filter_In in Way.
      destruct Way as [[Link [_ Away]%andb_prop] T]. rewrite forallb_forall in Away.
      assert (Taken := F way Link ltac:(apply (often_mono _ _ Ok); intros i [-> _]; auto)).
      destruct (pigeonhole (upto height) (fun h i => 0 < h /\ v i = h)) as (h & H%in_upto & Oh).
      { intros n. destruct (often_and _ _ Taken L n) as (i & I & [Ti Oi] & Li). exists (S i). split; [lia|].
        exists (v (S i)). rewrite in_upto. unfold within, v. rewrite <- (proj2 (J i)).
        specialize (Away (run i)). rewrite in_members, filter'_eq, filter_In, Ti, T, V in Away.
        destruct ((0 <? value l (head (run i))) && _) eqn:D; [lia|]. specialize (Away ltac:(auto)). lia. }
      destruct (Oh 0%nat) as (_ & _ & ? & _). apply (IH h H); [easy|]. now apply (often_mono _ _ Oh).
    Qed.

    Lemma coins_settle : rule_of l = Coins -> coins_lead_away l live = true ->
      eventually (fun i => slack l (run i) = 0).
    Proof.
      intros R A. assert (E : eventually (fun i => ~ 0 < v i)).
      { apply not_often. intros O. destruct (pigeonhole links (fun k i => 0 < v i /\ run i = k)) as (k & _ & Ok).
        { apply (often_mono _ _ O). intros i ?. exists (run i). now split; [apply J|]. }
        apply (no_node_recurs A (value l (tail k))); [now destruct (Ok 0%nat) as (i & _ & ? & <-)|].
        apply (often_mono _ _ Ok). now intros i [_ <-]. }
      destruct (eventually_and _ _ L E) as [n N]. exists n. intros i Late.
      destruct (N i Late) as [I P], (N (S i) ltac:(lia)) as [_ Q]. revert P Q. open_slack i I.
      rewrite R. destruct (_ || _) eqn:?; lia.
    Qed.
  End Layer.

  Theorem peel_sound layers u m : peel layers = Ok u ->
    least_recurring (fun i => priority_at (tail (run i))) m -> parity_of m = who.
  Proof.
    intros P Least. apply NNPP. intros Rival. assert (L : lives links) by (exists O; intros; apply J).
    revert P L. unfold peel. generalize links as live.
    induction layers as [|l layers IH]; simpl; intros live P L.
    - destruct live; [|easy]. destruct L as [n L]. now apply (L n).
    - destruct (survivors l live []) as [kept|] eqn:S; [|now destruct (rule_of l)].
      apply survivors_spec in S as [_ S]. assert (Fits := fun k K => proj1 (S k K)).
      assert (peel_from layers kept = Ok u /\ eventually (fun i => slack l (run i) = 0)) as [P' E].
      { destruct (rule_of l) eqn:R; [| | |destruct (coins_lead_away l live) eqn:A; [|easy]];
          eauto using rank_settles, floor_settles, drain_settles, coins_settle. }
      apply (IH kept P'), (eventually_mono _ _ (eventually_and _ _ L E)). intros i [I Z]. now apply S.
  Qed.
End Peeling.

(* Without coins, every run is fair. *)
Lemma fair_without_coins links run : joins links run -> (forall k, In k links -> outcome k = -1) -> fair_run links run.
Proof. intros J N k K O. apply (often_mono _ _ O). intros i T. split; [easy|]. now rewrite !N by (easy || apply J). Qed.

(* Drains are allowed if there are [measures], and coins if [with_coins]. *)
Definition a_layer (nodes : Z) (measures : option Z) (with_coins : bool) : reader layer := fun what j =>
  record what ["kind"; "nodes"; "values"] ["weightings"; "choices"] j;;
  do listed <- read (list_of (index nodes)) j "nodes";
  do values <- read (exactly (count listed) integer) j "values";
  let values := dictionary_of (zip listed values) in
  let is := is_text (field j "kind") in
  do rule <-
    (if is "rank" then Ok Rank else if is "floor" then Ok Floor else if is "coins" && with_coins then Ok Coins else
     match is "drain", measures with
     | true, Some size =>
         do rows <- read (list_of (exactly size natural)) j "weightings";
         do choices <- read (exactly (count listed) (index (count rows))) j "choices";
         let choices := dictionary_of (zip listed choices) in
         let rows := array_of [] rows in
         Ok (Drain (get_or 0 choices) (item rows))
     | _, _ => malformed "layers.kind"
     end);
  Ok {| rule_of := rule;  value_of := get values |}.
